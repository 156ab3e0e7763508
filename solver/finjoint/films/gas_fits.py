"""Coefficients for the gases in a flue gas, as the `chemicals` library tabulates them.

They are kept here because loading its tables takes a second. Viscosity and conductivity are from
Perry's Handbook (8th edition, tables 2-312 and 2-314), and heat capacity from Kabo and Roganov's
Thermodynamics of Organic Compounds in the Gas State (TRC, 1994).
"""

from typing import NamedTuple


class Fits(NamedTuple):
    viscosity: tuple[float, ...]  # A to D of A T^B / (1 + C/T + D/T²), in Pa·s.
    conductivity: tuple[float, ...]  # The same form, in W/(m·K).
    heat_capacity: tuple[float, ...]  # TRC's a₀ to a₇, or none for a monatomic gas.
    hottest: float  # The first two fits hold up to this many kelvin.


FITS = {
    "N2": Fits(
        (6.5592e-07, 0.6081, 54.714, 0.0),
        (0.00033143, 0.7722, 16.323, 373.72),
        (3.5, 7615000.0, 3136.0, 2.986, -2.963, 165120000.0, 1784.0, 484.0),
        1970.0,
    ),
    "O2": Fits(
        (1.101e-06, 0.5634, 96.3, 0.0),
        (0.00044994, 0.7456, 56.699, 0.0),
        (3.5, 312000.0, 1442.0, 3.594, -1.895, 38180000.0, 559.0, 267.0),
        1500.0,
    ),
    "CO2": Fits(
        (2.148e-06, 0.46, 290.0, 0.0),
        (3.69, -0.3838, 964.0, 1860000.0),
        (3.5, 1447000.0, 1029.0, 17.13, -21.542, 479500000.0, 1185.0, 57.0),
        1500.0,
    ),
    "H2O": Fits(
        (1.7096e-08, 1.1146, 0.0, 0.0),
        (6.2041e-06, 1.3973, 0.0, 0.0),
        (4.0, 870000.0, 1646.0, 3.111, 1.728, -54010000.0, 559.0, 304.0),
        1073.15,
    ),
    "Ar": Fits((9.2121e-07, 0.60529, 83.24, 0.0), (0.000633, 0.6221, 70.0, 0.0), (), 3273.1),
    "SO2": Fits(
        (6.863e-07, 0.6112, 217.0, 0.0),
        (10.527, -0.7732, -1333.0, 1506400.0),
        (4.0, 854000.0, 802.0, 2.903, 1.709, -3910000.0, 70.0, 211.0),
        900.0,
    ),
    "CO": Fits(
        (1.1127e-06, 0.5338, 94.7, 0.0),
        (0.00059882, 0.6863, 57.13, 501.92),
        (3.5, 5637000.0, 2841.0, 2.817, -2.907, 96750000.0, 1430.0, 414.0),
        1250.0,
    ),
}
