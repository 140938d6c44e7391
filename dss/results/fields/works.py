"""The fields of the works and their costs."""

COST_ITEM_NAMES = {
    "construction": "Construction",
    "civil": "Civil works",
    "dam": "Dam",
    "saddle_dams": "Saddle dams",
    "equipment": "Equipment",
    "powerhouse": "Powerhouse and intake",
    "other": "Other works",
    "owner": "Engineering and owner's costs",
    "land": "Land",
    "resettlement": "Resettlement",
    "listed": "Listed cash flows",
    "in all": "In all",
}
