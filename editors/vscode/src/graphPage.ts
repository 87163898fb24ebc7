/** A page that fits the drawing to the window, and shows it at full size while the box is ticked. */
export function graphPage(svg: string): string {
  // As an image the drawing can run no script, whatever names the model holds.
  const image = `data:image/svg+xml;base64,${Buffer.from(svg).toString("base64")}`;
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<style>
img { display: block; margin-top: 8px; background: white; max-width: 100%; max-height: calc(100vh - 48px); }
input:checked ~ img { max-width: none; max-height: none; }
</style>
</head>
<body>
<input type="checkbox" id="full"><label for="full">Full size</label>
<img alt="The automaton" src="${image}">
</body>
</html>`;
}
