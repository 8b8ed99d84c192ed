"""The textbook's models. SIR is the default text, and so part of the link format."""

from epidash.models.model import Preset

SIR = """\
# SIR: recovery gives lasting immunity
S -> I; beta * S * I / N
I -> R; gamma * I
N := S + I + R

beta = 0.3   # infecting contacts a day
gamma = 0.1  # recoveries per case a day
S = 9990     # susceptible
I = 10       # infectious
R = 0        # recovered, and immune
"""

_SIS = """\
# SIS: recovery gives no immunity
S -> I; beta * S * I / N
I -> S; gamma * I
N := S + I

beta = 0.3   # infecting contacts a day
gamma = 0.1  # recoveries per case a day
S = 9990     # susceptible
I = 10       # infectious
"""

_SIRS = """\
# SIRS: immunity wears off
S -> I; beta * S * I / N
I -> R; gamma * I
R -> S; omega * R
N := S + I + R

beta = 0.3     # infecting contacts a day
gamma = 0.1    # recoveries per case a day
omega = 0.005  # immunity lost a day
S = 9990       # susceptible
I = 10         # infectious
R = 0          # recovered, and immune
"""

_SEIR = """\
# SEIR: a wait before infecting others
S -> E; beta * S * I / N
E -> I; sigma * E
I -> R; gamma * I
N := S + E + I + R

beta = 0.3   # infecting contacts a day
sigma = 0.2  # 1 / days of waiting
gamma = 0.1  # recoveries per case a day
S = 9990     # susceptible
E = 0        # exposed, not yet infectious
I = 10       # infectious
R = 0        # recovered, and immune
"""

_SEASONS = """\
# SEIR with births and seasons
-> S; mu * N
S -> E; beta * season * S * I / N
E -> I; sigma * E
I -> R; gamma * I
S -> ; mu * S
E -> ; mu * E
I -> ; mu * I
R -> ; mu * R
N := S + E + I + R
season := 1 + a * cos(2 * pi * time / 365)

a = 0.15       # strength of the seasons
beta = 3.4     # infecting contacts a day
sigma = 0.125  # 1 / days of waiting
gamma = 0.2    # recoveries per case a day
mu = 0.000055  # births per person a day
S = 300000     # susceptible
E = 1000       # exposed
I = 600        # infectious
R = 4698400    # recovered, and immune
"""

_VACCINATION = """\
# SIR with vaccination at birth
-> S; (1 - p) * mu * N
S -> I; beta * S * I / N
I -> R; gamma * I
-> R; p * mu * N
S -> ; mu * S
I -> ; mu * I
R -> ; mu * R
N := S + I + R

p = 0.5        # share protected at birth
beta = 0.25    # infecting contacts a day
gamma = 0.048  # recoveries per case a day
mu = 0.002     # births per animal a day
I = 10         # infectious
S = (1 - p) * 99990  # susceptible
R = p * 99990        # immune
"""

_MOSQUITOES = """\
# People (h) and mosquitoes (m)
S_h -> I_h; a * b * I_m * S_h / H
I_h -> S_h; r * I_h
-> S_m; mu * (S_m + I_m)
S_m -> I_m; a * c * S_m * I_h / H
S_m -> ; mu * S_m
I_m -> ; mu * I_m
H := S_h + I_h

a = 0.25    # bites per mosquito a day
b = 0.2     # chance a bite infects a person
c = 0.2     # chance it infects a mosquito
r = 0.02    # recoveries per case a day
mu = 0.125  # deaths per mosquito a day
S_h = 990   # susceptible people
I_h = 10    # infectious people
S_m = 4000  # susceptible mosquitoes
I_m = 0     # infectious mosquitoes
"""

_STRAINS = """\
# Two strains, one immunity to both
S -> I1; beta1 * S * I1 / N
S -> I2; beta2 * S * I2 / N
I1 -> R; gamma * I1
I2 -> R; gamma * I2
R -> S; omega * R
N := S + I1 + I2 + R

beta1 = 0.25  # contacts a day, strain 1
beta2 = 0.3   # contacts a day, strain 2
gamma = 0.1   # recoveries per case a day
omega = 0.01  # immunity lost a day
S = 9899      # susceptible
I1 = 100      # infectious with strain 1
I2 = 1        # infectious with strain 2
R = 0         # recovered, and immune
"""

PRESETS = (
    Preset("sir", "SIR", "Notice that the outbreak ends before everyone has been infected."),
    Preset(
        "sis", "SIS: no immunity",
        "Notice that there is no wave: the infection settles where a share 1 − 1/R_{0} have it.",
        {"text": _SIS, "infected": "I"},
    ),
    Preset(
        "sirs", "SIRS: immunity wears off",
        "Notice the ever smaller waves, and the spiral that they make in the phase portrait.",
        {"text": _SIRS, "infected": "I", "days": 730},
    ),
    Preset(
        "seir", "SEIR: a latent period",
        "Notice that the peak is later and lower than in SIR, though as many are infected in the end.",
        {"text": _SEIR, "infected": "E, I", "days": 240},
    ),
    Preset(
        "seasons", "SEIR with births and seasons",
        "Notice that yearly seasons give a large outbreak only every other year, as measles did: births need that "
        "long to refill S.",
        {"text": _SEASONS, "infected": "E, I", "days": 3650},
    ),
    Preset(
        "vaccination", "Vaccination at birth",
        "In this herd of short-lived animals, notice that the infection cannot spread once p passes 0.8, though a "
        "fifth are never protected.",
        {"text": _VACCINATION, "infected": "I", "days": 2000},
    ),
    Preset(
        "mosquitoes", "A mosquito-borne disease",
        "Notice that biting less helps most: the biting rate a counts twice, to the mosquito and back.",
        {"text": _MOSQUITOES, "infected": "I_h, I_m", "days": 500},
    ),
    Preset(
        "strains", "Two strains",
        "Notice that the strain that spreads better replaces the other, though it starts a hundred times rarer.",
        {"text": _STRAINS, "infected": "I1, I2", "days": 900},
    ),
)  # fmt: skip
