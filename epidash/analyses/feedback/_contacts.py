"""Why transmission falls by (1 - v)²: the experiment of the paper's Appendix B, on random graphs of contacts."""

import numpy as np

from epidash.analyses.feedback._common import MODELS
from epidash.analyses.registry import Result, analysis
from epidash.models import params as declare
from epidash.models.feedback import FeedbackParams
from epidash.models.params import Params, Whole
from epidash.models.scenario import Scenario

_INFECTIOUS = 0.25
_CONTACTS_EACH = 8
_DRAWN = (8, 6)
_NEIGHBOURS = 1.5  # In the drawn town, people this close are in contact.


class _Options(Params):
    v: float = declare.share(0.5, "Kept apart in the drawn town")
    people: Whole = declare.whole(500, 50, 2000, "People in each trial")
    trials: Whole = declare.whole(200, 2, 1000, "Trials")
    seed: Whole = declare.whole(1, 0, 1_000_000, "Seed")


@analysis("contact_graph", MODELS, _Options, ignores=list(FeedbackParams.model_fields), warm_up={"trials": 2})
def contact_graph(_: Scenario, options: _Options) -> Result:
    """The share of infectious contacts left when a random share v is kept apart, and one small graph to draw."""
    for_town, for_trials = np.random.default_rng(options.seed).spawn(2)
    shares = np.linspace(0, 1, options.trials)
    left = np.array([_trial(for_trials, options.people, v) for v in shares])
    return {
        "v": shares,
        "contacts_left": left,
        "error_of_square": np.sqrt(np.mean((left - (1 - shares) ** 2) ** 2)),
        "error_of_line": np.sqrt(np.mean((left - (1 - shares)) ** 2)),
        "town": _town(for_town, options.v),
    }


def _trial(rng: np.random.Generator, people: int, v: float) -> float:
    one, other = rng.integers(people, size=(2, people * _CONTACTS_EACH // 2))
    infectious = np.arange(people) < _INFECTIOUS * people
    mixing = rng.permutation(people) >= round(v * people)
    risky = infectious[one] != infectious[other]
    return float(np.count_nonzero(risky & mixing[one] & mixing[other]) / np.count_nonzero(risky))


def _town(rng: np.random.Generator, v: float) -> Result:
    """People scattered about a grid, and the contacts between an infectious and a susceptible neighbour."""
    places = np.indices(_DRAWN).reshape(2, -1) + rng.uniform(-0.27, 0.27, (2, np.prod(_DRAWN)))
    people = places.shape[1]
    infectious, apart = (rng.permutation(people) < round(share * people) for share in (_INFECTIOUS, v))
    near = np.hypot(*(places[:, :, None] - places[:, None, :])) < _NEIGHBOURS
    contacts = np.argwhere(near & infectious[:, None] & ~infectious)
    return {
        "x": places[0],
        "y": places[1],
        "infectious": infectious,
        "apart": apart,
        "contacts": contacts.tolist(),
        "left": ~apart[contacts].any(axis=1),
    }
