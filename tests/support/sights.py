"""Published sextant sights, kept with the reference data, as field books."""

import json

HORIZONS = {"level": "bubble", "already_corrected": "corrected"}


def load(reference):
    return {
        entry["id"]: entry for entry in json.loads((reference.parent / "sights.json").read_text())
    }


def book(entry, placed=True, sights=None):
    position = entry["assumed_position"] if placed and entry["assumed_position"] else {}
    settings = {
        "instrument": "sextant",
        "horizon": HORIZONS.get(entry["horizon"], entry["horizon"]),
        "eye height": entry["eye_height_m"] and f"{entry['eye_height_m']} m",
        "height": entry.get("site_height_m"),
        "index correction": f"{entry['index_correction_arcmin'] or 0}'",
        "temperature": f"{10 if entry['temperature_c'] is None else entry['temperature_c']} C",
        "pressure": f"{entry['pressure_hpa'] or 1010} hPa",
        "clock": entry["time_scale"],
        "latitude": position.get("lat"),
        "longitude": position.get("lon"),
        "course": entry["course_deg"],
        "speed": entry["speed_kn"],
        "fix time": entry["fix_utc"],
    }
    lines = [f"{key}: {value}" for key, value in settings.items() if value is not None]
    lines.append("time,body,limb,altitude,distance")
    for sight in sights or entry["sights"]:
        reading = f",{sight['reading_deg']}" if "type" in sight else f"{sight['reading_deg']},"
        lines.append(f"{sight['utc']},{sight['body']},{sight['limb']},{reading}")
    return "\n".join(lines)
