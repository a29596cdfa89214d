"""Radiation and gas conduction in poured beds, against limits and correlations."""

import itertools

import numpy as np

from tests import beds
from tests.validation.sheet import RIVAL, THEORY, case

POROSITIES = ("dense", "ordinary", "loose")


def runner(sheet):
    numbers = itertools.count()
    return lambda source: sheet.run(source, f"run{next(numbers)}")


@case("Radiation in beds", THEORY)
def bed_radiation(sheet):
    """Black beds of `tests/beds.py` under a black roof, against the most that their plan area can
    take. The flowing one runs down a slope, and the mixed one has sizes of 4 to 1. F is the
    radiative conductivity over 4σdT³, for 4 mm grains of 30 W/m/K at 1000 K. Its bounds span the
    correlations of Zehner, Bauer and Schlünder and of Breitbach and Barthels."""
    run = runner(sheet)
    for kind in ("dense", "loose", "deep", "flowing", "mixed", "fine"):
        share = beds.share_of_black_body(run, kind)
        sheet.near(f"{kind.capitalize()} bed: heat over the black body's", 1, share, share=0.05)
    sheet.near("Drum: exposed area over the chord's", 1, beds.share_of_chord(run), share=0.1)
    (plot,) = sheet.plots(("emissivity", "F"))
    for kind in POROSITIES:
        slab = beds.Slab(run, kind)
        name = f"Porosity {slab.porosity():.2f}"
        factors = {emissivity: slab.radiation_factor(emissivity) for emissivity in (0.4, 0.8, 1)}
        sheet.between(f"{name}: F at an emissivity of 1", factors[1], 0.95, 1.2, kind=RIVAL)
        sheet.between(f"{name}: F at 0.8", factors[0.8], 0.7, 0.95, kind=RIVAL)
        plot.plot(factors.keys(), factors.values(), "o-", label=name.lower())


@case("Gas conduction in beds", RIVAL)
def bed_gas(sheet):
    """Steady conduction through the gas of poured beds, against the correlation of Zehner, Bauer
    and Schlünder (ZBS) at each bed's own porosity. κ is the solid's conductivity over the gas's.
    The form of the law was chosen among several on another bed, of porosity 0.40; it has no fitted
    constant. One term was corrected after the first run of these beds, for a fault that showed in
    a mixed bed. ZBS has no least gap, so it rises further at the highest κ."""
    run = runner(sheet)
    (plot,) = sheet.plots(("κ", "conductivity over the gas's"))
    ratios = np.array([8, 40, 400, 1500])
    for kind in POROSITIES:
        slab = beds.Slab(run, kind)
        porosity = slab.porosity()
        shares = np.array([slab.against_zbs(float(ratio)) for ratio in ratios])
        for ratio, share in zip(ratios, shares):
            sheet.near(f"Porosity {porosity:.2f}, κ = {ratio}: over ZBS", 1, share, share=0.2)
        smooth = np.geomspace(8, 1500)
        (line,) = plot.semilogx(
            smooth, beds.zehner_bauer_schluender(porosity, smooth), label=f"ZBS, {porosity:.2f}"
        )
        found = shares * beds.zehner_bauer_schluender(porosity, ratios)
        plot.plot(ratios, found, "o", color=line.get_color())
