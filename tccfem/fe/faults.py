"""When a solution cannot be trusted, and what the user is told then."""

BALANCE = 1e-6  # of beams and plates: the largest force left over, over the largest that acts

ABSURD = "look for stiffnesses or sizes that differ absurdly"
SINGULAR = f"the stiffness matrix is singular: {ABSURD}"
UNSETTLED = "the modes did not settle: ask for fewer"
