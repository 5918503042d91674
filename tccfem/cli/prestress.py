from tccfem.cli import options
from tccfem.studies.prestress import prestress
from tccfem.views.studies.prestress import prestress_blocks


def command(
    case: options.Case,
    model: options.Model = "fe1d",
    no_shear: options.NoShear = False,
    smeared: options.Smeared = False,
    refine: options.Refine = 1,
    settings: options.Set = None,
    plot: options.Plot = None,
    json: options.Json = False,
) -> None:
    """Give a prestress's camber and losses, and what the ends must hold."""
    with options.opened(case, settings) as beam:
        found = prestress(beam, model, shear=not no_shear, smeared=smeared, refine=refine)
    options.present(found.to_dict, prestress_blocks(found), json, plot)
