"""A week in a small resin plant, with dates, shifts, a tank, changeovers and due dates."""

_RECIPES = {
    "Alkyd": ({"Kettle 1": 8, "Kettle 2": 9}, {"Thinning tank": 3}, 2.5, 3),
    "Acrylic": ({"Kettle 2": 5, "Kettle 3": 6}, {"Thinning tank": 2, "Blender": 3}, 2, 2),
    "Epoxy": ({"Kettle 1": 6, "Kettle 3": 7}, {"Blender": 4}, 3, 2),
    "Polyester": ({"Kettle 1": 10, "Kettle 3": 11}, {"Blender": 3, "Thinning tank": 3.5}, 2, 2.5),
}
_ORDERS = [
    ("4711", "Alkyd", 2, "02T12"),
    ("4712", "Acrylic", 2, "01T22"),
    ("4713", "Epoxy", 1, "02T09"),
    ("4714", "Polyester", 2, "03T12"),
    ("4715", "Epoxy", 2, "03T18"),
    ("4716", "Acrylic", 1, "02T18"),
]


def resins():
    shifts = [{"days": ["mon", "tue", "wed", "thu", "fri"], "start": "06:00", "end": "22:00"}]
    vessels = ["Kettle 1", "Kettle 2", "Kettle 3", "Thinning tank", "Blender", "Filter"]
    return {
        "name": "Resins, week 9",
        "start": "2027-03-01T06:00",
        "time_zone": "Europe/Berlin",
        "storage": "FIS",
        "objective": "tardiness",
        "units": [*({"name": name} for name in vessels), {"name": "Filling line", "shifts": shifts}],
        "tanks": [{"name": "Buffer"}],
        "changeovers": [{"units": vessels[:3], "time": 1}],
        "products": [
            {
                "name": name,
                "tasks": [
                    {"name": "cook", "units": kettles},
                    {"name": "thin", "units": mixers},
                    {"name": "filter", "units": {"Filter": filtering}},
                    {"name": "fill", "units": {"Filling line": filling}},
                ],
            }
            for name, (kettles, mixers, filtering, filling) in _RECIPES.items()
        ],
        "orders": [
            {"id": number, "product": product, "batches": batches, "due": f"2027-03-{due}:00"}
            for number, product, batches, due in _ORDERS
        ],
    }
