"""The paper's examples, and a few that show what it only describes."""

from epidash.models.model import Preset

_STEADY = {"f_before": 1, "f_during": 1, "f_after": 1}
_SEIR = {"variant": "seir", "beta_e": 2.5, "beta_i": 0.9, "a_i": 1, "gamma_i": 0.9, "mu": 0.1}


def _carriers(percent: int) -> dict[str, float]:
    return {"a_a": percent / 100, "a_i": (100 - percent) / 100}


PRESETS = (
    Preset(
        "realistic", "A disease like COVID-19",
        "Round figures, fitted to no place: 3 days latent, 2 contagious before symptoms, then a week of illness.",
        {
            "variant": "seeair", "latent_rate": 0.33, "beta_e": 0.6, "beta_i": 0.25, "beta_a": 0.2, "a_i": 0.35,
            "a_a": 0.15, "gamma_i": 0.14, "gamma_a": 0.2, "mu": 0.0014, "initial_exposed_share": 1e-4,
            "f_before": 1, "f_during": 0.25, "f_after": 0.8, "t_start": 40, "t_end": 110, "days": 300,
        },
    ),
    Preset(
        "reopening", "Reopening, with few or many carriers",
        "The paper's Example 5. With 80% carriers in place of 20%, both waves of illness are lower.",
        {}, {"80% carriers": _carriers(80)},
    ),
    Preset(
        "careful", "A careful reopening",
        "There is one wave here, although the paper's conditions do not guarantee it.", {"f_after": 0.35},
    ),
    Preset(
        "seir-reopening", "Reopening, with no carriers",
        "The simplest variant has a second wave too, as in the paper's Example 2.",
        {**_SEIR, **_STEADY, "f_during": 0.1, "t_start": 1.5},
    ),
    Preset(
        "shield", "Carriers that shield",
        "Example 3, from 10% carriers up. They become immune without falling ill, which lowers the peak.",
        {**_STEADY, **_carriers(10)}, {f"{percent}% carriers": _carriers(percent) for percent in (30, 50, 70, 90)},
    ),
    Preset(
        "spread", "Carriers that spread",
        "Example 4. Carriers spread far more than the ill, so 20% of them give a higher, earlier peak than 10%.",
        {**_STEADY, **_carriers(10), "beta_i": 0.5, "beta_a": 7}, {"20% carriers": _carriers(20)},
    ),
    Preset(
        "groups", "One, two or three groups",
        "Examples 1 and 6, with no carriers. Groups that never meet divide the spread between them.",
        {**_SEIR, **_STEADY}, {f"{n} groups": {"groups": n} for n in (2, 3)},
    ),
    Preset(
        "two-groups", "Two groups, with carriers", "Example 7. The peak is much lower, and the epidemic lasts longer.",
        {**_STEADY, "groups": 2}, {"One group": {"groups": 1}},
    ),
    Preset(
        "latent", "A latent stage", "A day in which the newly infected cannot spread it slows the whole wave.",
        {**_STEADY, "variant": "seeir"}, {"With carriers too": {"variant": "seeair"}},
    ),
    Preset(
        "births", "Births bring waves back",
        "Births, greatly exaggerated, replace the immune. Waves return although contacts never change.",
        {**_STEADY, "variant": "seeair", "birth_rate": 0.01, "death_rate": 0.01, "days": 200},
    ),
)  # fmt: skip
