"""The answer: whether a second wave comes, and why."""

from typing import Any, Literal

from epidash.analyses._ending import ending_of, held_back
from epidash.ui import _ending, plots
from epidash.ui.content import Answer, Fact
from epidash.ui.pages.waves._reading import PEAK, WavesContext, baseline, just_below, of_normal, outlook, reopens
from epidash.ui.words import count, number, percent

_Tone = Literal["neutral", "good", "bad"]
_ORDINALS = {1: "a second", 2: "a third"}


def _peaks(context: WavesContext, wave: dict[str, float]) -> str:
    say = context.say
    unseen = ", after the time shown," if wave["day"] > context.params.days else ""
    return f"peaks on {say.day(wave['day'])}{unseen} with {say.amount(wave['height'])} ill at once"


def against_first(wave: dict[str, float], first: dict[str, float]) -> str:
    ratio = wave["height"] / first["height"]
    if 0.95 <= ratio <= 1.05:
        return "about as high as the first"
    return f"{number(ratio, 2)} times as high as the first" if ratio > 1 else f"{percent(ratio, 2)} of the first peak"


def _headline(context: WavesContext, ahead: dict[str, Any]) -> tuple[str, _Tone]:
    params, say, waves = context.params, context.say, ahead["waves"]
    reopening, until = f"reopening on {say.day(params.t_end)}", say.day(ahead["counted_until"])
    after = [index for index, wave in enumerate(waves) if index and reopens(params) and wave["day"] > params.t_end]
    if after:
        wave, which = waves[after[0]], _ORDINALS.get(after[0], "another")
        size = against_first(wave, waves[0])
        return f"**Yes.** After {reopening}, **{which} wave** {_peaks(context, wave)}: {size}.", "bad"
    if len(waves) > 1:
        size = against_first(waves[1], waves[0])
        return f"**A second wave comes even without reopening.** It {_peaks(context, waves[1])}: {size}.", "bad"
    if ahead["unfinished"]:
        so_far = f"A first wave {_peaks(context, waves[0])}, and more illness" if waves else "The first peak"
        return f"**It is too early to say.** {so_far} is still to come after {until}.", "neutral"
    if not waves:
        return f"**No wave peaks by {until}.** The number of ill people levels off without falling.", "neutral"
    if reopens(params) and waves[0]["day"] > params.t_end and (ahead["r_effective"] or 0) > 1:
        return f"**The main wave comes after {reopening}.** It {_peaks(context, waves[0])}.", "bad"
    if params.birth_rate:
        return f"**Not by {until}.** There is one wave so far, which {_peaks(context, waves[0])}.", "neutral"
    if not reopens(params):
        return f"There is **one wave**, which {_peaks(context, waves[0])}.", "neutral"
    return f"**No.** There is **one wave**, which {_peaks(context, waves[0])}.", "good"


def _why(context: WavesContext, ahead: dict[str, Any]) -> str:
    params, r = context.params, ahead["r_effective"]
    births = " Births keep adding people who can catch it, so waves can return." if params.birth_rate else ""
    if r is None:
        return f"The measures last beyond the time shown.{births}"
    if not reopens(params):
        most = float(context.run.curve["r_effective"].max())
        course = "A wave turns once immunity or fewer contacts bring that below one."
        return (
            f"Nothing reopens in this scenario. Each case infects up to {number(most)} others in the time shown. "
            f"{course if most > 1 else 'That is too few for an outbreak to grow.'}{births}"
        )
    whole = "the starting population" if params.birth_rate or params.death_rate else "people"
    state = (
        f"At reopening, {percent(ahead['susceptible'])} of {whole} can still catch it, so with contacts at "
        f"{of_normal(params.f_after)} each case infects {number(r)} others."
    )
    if r <= 1:
        return f"{state} That is too few for infections to take off again.{births}"
    brief = "That is above one, but too briefly for a sizeable wave. " if _no_wave_follows(context, ahead) else ""
    safe = of_normal(just_below(ahead["critical_contacts"]))
    return f"{state} {brief}Contacts at **{safe}** or less would bring that below one.{births}"


def _no_wave_follows(context: WavesContext, ahead: dict[str, Any]) -> bool:
    later = any(wave["day"] > context.params.t_end for wave in ahead["waves"])
    return not (later or ahead["unfinished"] or context.params.birth_rate)


def _facts(context: WavesContext, ahead: dict[str, Any]) -> list[Fact]:
    params, say, summary, free = context.params, context.say, context.summary, baseline(context)
    unseen = sum(wave["day"] > params.days for wave in ahead["waves"])
    guarantee = f"a single peak is {'' if summary['one_peak_guaranteed'] else 'not '}guaranteed"

    def total(label: str, key: str) -> Fact:
        share = f"{percent(summary[key])} of the {'starting ' if params.birth_rate else ''}population"
        note = "" if say.view.units == "percent" and not params.birth_rate else share
        note = f"without measures {say.figure(free.summary[key])}" if free else note
        return Fact(f"{label} by {say.day(params.days)}", say.amount(summary[key]), note)

    return [
        Fact("Waves", count(len(ahead["waves"]), "wave"), f"{unseen} after the time shown" if unseen else guarantee),
        plots.peak_fact(context, free, PEAK),
        total("Infected", "infected_total"),
        total("Deaths", "deaths"),
    ]


def _warnings(context: WavesContext, ahead: dict[str, Any]) -> list[str]:
    last = context.params.days
    if not any(wave["day"] > last for wave in ahead["waves"]):
        return []
    return [f"The epidemic is not over on {context.say.day(last)}. The peak, the infected and the deaths stop there."]


def answer(context: WavesContext) -> Answer:
    params, ahead = context.params, outlook(context)
    facts = _facts(context, ahead)
    if not params._anyone_infected():
        why = "Set “Newly infected on day 0”, under “Population and time”, to start one."
        return Answer("Nobody is infected on day 0, so **there is no epidemic**.", why, facts)
    if params.a_i == 0:
        why = "Waves count the ill. Raise “Falling ill”, under “The disease”, to see some."
        return Answer("Nobody who is infected falls ill, so **there are no waves of illness**.", why, facts)
    headline, tone = _headline(context, ahead)
    susceptible = float(context.run.series["S"][-1])
    if_lifted = held_back(context.summary["r0"], susceptible) if params.f_after < 1 else 0.0
    headline = _ending.framed(context.say, ending_of(context.scenario, context.run), headline, if_lifted)
    return Answer(headline, _why(context, ahead), facts, warnings=_warnings(context, ahead), tone=tone)
