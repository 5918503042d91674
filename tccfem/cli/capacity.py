from tccfem.cli import options
from tccfem.studies.assess.capacity import capacity
from tccfem.views.studies.capacities import capacities_blocks


def command(case: options.Case, settings: options.Set = None, json: options.Json = False) -> None:
    """Give the moment and shear at which each material and the fasteners are used up."""
    with options.opened(case, settings) as beam:
        found = capacity(beam)
    options.present(found.to_dict, capacities_blocks(found), json)
