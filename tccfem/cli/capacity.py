from tccfem.cli import options
from tccfem.studies.assess.capacity import capacity
from tccfem.views.studies.capacities import show_capacities


def command(case: options.Case, settings: options.Set = None, json: options.Json = False) -> None:
    """Give the moment and shear at which each material and the fasteners are used up."""
    with options.opened(case, settings) as beam:
        found = capacity(beam)
    if json:
        options.print_json(found.to_dict())
    else:
        show_capacities(found)
