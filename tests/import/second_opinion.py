"""Has libFAUDES synthesise again, with an exported supervisor as the spec.

For each stem, it reads STEM-plant.gen and STEM-supervisor.gen, and prints whether the result
kept the supervisor's language, and the states and transitions of its minimal form.
"""

import sys

import faudes

for stem in sys.argv[1:]:
    plant = faudes.System(f"{stem}-plant.gen")
    supervisor = faudes.System(f"{stem}-supervisor.gen")
    result = faudes.System()
    synthesise = faudes.SupTcon if plant.ExistsEvent("tick") else faudes.SupCon
    synthesise(plant, supervisor, result)
    verdict = "kept" if faudes.LanguageEquality(result, supervisor) else "shrunk"
    minimal = faudes.Generator()
    faudes.StateMin(result, minimal)
    print("=", verdict, minimal.Size(), minimal.TransRelSize())
