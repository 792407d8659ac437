"""The rules of the route, each with its first clause."""

ROUTE_CLAUSES = {
    "route-slope": "6.6",
    "route-cover": "app 6",
    "route-height": "app 6",
    "route-vertical": "app 6",
    "route-horizontal": "app 6",
    "route-foundation": "app 6",
    "route-crossing": "6.9",
    "route-casing": "6.16",
    "route-transit": "6.4",
    "route-gaps": "app 7",
}
