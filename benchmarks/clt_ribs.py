"""The solid model against the measured CLT flanges on ribs. It is too slow for `tccfem validate`."""

from tccfem.studies.lab.ribs import WAYS, agreement, apparent, ribs

if __name__ == "__main__":
    found = ribs({"fe1d": WAYS["fe1d"], "fe3d": lambda own: apparent(own.beam(), "fe3d")})
    for way in found.ways:
        for name, tests in found.groups.items():
            count, bias, scatter = agreement(tests, way)
            print(f"{way}, {name} ({count}): bias {bias:.3f}, scatter {scatter:.0%}")
