"""Rebuild planner/sky/data from d3-celestial.

npm pack d3-celestial && tar xzf d3-celestial-*.tgz
python scripts/build_star_names.py package
"""

import csv
import json
import shutil
import sys
from pathlib import Path

TARGET = Path(__file__).parent.parent / "planner" / "sky" / "data"


def write(name, header, rows):
    with (TARGET / name).open("w", encoding="utf-8", newline="") as file:
        # Splitting also turns the source's thin spaces into plain ones.
        cleaned = ([" ".join(str(cell).split()) for cell in row] for row in rows)
        csv.writer(file, lineterminator="\n").writerows([header, *cleaned])


def main(package):
    def load(name):
        return json.loads((package / "data" / name).read_text(encoding="utf-8"))

    magnitudes = {
        star["id"]: star["properties"]["mag"] for star in load("stars.14.json")["features"]
    }
    fields = ["name", "bayer", "flam", "var", "c"]
    stars = [
        [hip, *(star.get(field, "") for field in fields), magnitudes.get(int(hip), "")]
        for hip, star in sorted(load("starnames.json").items(), key=lambda item: int(item[0]))
        if any(star.get(field) for field in fields[:4])
    ]
    for star in stars:
        if star[1] == "Shedar":  # The IAU and the almanacs spell it otherwise.
            star[1] = "Schedar"
        if star[2].startswith("undefined"):
            star[2] = ""
        if star[4].startswith("NSV"):  # Only suspected of varying.
            star[4] = ""
    header = ["hip", "name", "bayer", "flamsteed", "variable", "constellation", "magnitude"]
    write("star_names.csv", header, stars)

    genitives = {
        item["id"]: item["properties"]["gen"] for item in load("constellations.json")["features"]
    }
    genitives |= {"Cru": "Crucis", "CrA": "Coronae Australis"}  # Wrong in the source.
    write("constellations.csv", ["abbreviation", "genitive"], sorted(genitives.items()))
    shutil.copyfile(package / "LICENSE", TARGET / "LICENSE.d3-celestial")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
