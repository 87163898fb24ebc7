// For the page's script and its tests. It is run from the project's root, so that it reaches both.

import js from "@eslint/js";
import { defineConfig } from "eslint/config";

const MARKUP = ["innerHTML", "outerHTML", "insertAdjacentHTML", "setHTMLUnsafe", "createContextualFragment", "srcdoc"];

export default defineConfig(
  js.configs.recommended,
  // tsc knows the names that browsers and Node define.
  { rules: { "no-undef": "off", eqeqeq: "error", "prefer-const": ["error", { destructuring: "all" }] } },
  {
    files: ["src/emit/html/**/*.js"],
    rules: {
      "no-eval": "error",
      "no-new-func": "error",
      "no-restricted-properties": [
        "error",
        { object: "document", property: "write" },
        ...MARKUP.map((property) => ({ property, message: "Text from a model must never be read as markup." })),
      ],
      // The modules are joined by leaving out their imports, so a name must be the same on both sides.
      "no-restricted-syntax": [
        "error",
        { selector: "ImportDefaultSpecifier, ImportNamespaceSpecifier", message: "Import by name." },
      ],
    },
  },
);
