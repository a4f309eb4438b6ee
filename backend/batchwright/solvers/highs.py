"""The one way to make a HiGHS solver."""

import highspy


def new_highs() -> highspy.Highs:
    """A silent solver on one thread. HiGHS fails a solve that asks for other threads than an earlier one did."""
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    return highs
