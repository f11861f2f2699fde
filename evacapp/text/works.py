"""The works that a report can cite. An entry has no title, volume or edition that we could not check."""

from typing import NamedTuple

from evacapp.text.message import tr


class Work(NamedTuple):
    """`name` stands in a sentence, and `entry` in the list of references."""

    name: str
    entry: str


_MODELS = {
    "vitova": Work(
        tr("Vitova"),
        tr(
            "Vitova T. B. (2017). Построение и исследование клеточно-автоматной стохастической модели движения людей. "
            "Dissertation, Institute of Computational Modelling SB RAS, Krasnoyarsk."
        ),
    ),
    "treuille": Work(tr("Treuille, Cooper and Popović"), tr("Treuille, Cooper and Popović (2006). Continuum Crowds.")),
    "helbing": Work(
        tr("Helbing, Farkas and Vicsek"),
        tr(
            "Helbing D., Farkas I. and Vicsek T. (2000). Simulating dynamical features of escape panic. "
            "Nature 407(6803), 487–490."
        ),
    ),
    "ji": Work(
        tr("Ji, He and Wang"),
        tr(
            "Ji Q., He H. and Wang F. (2015). Social force model for crowd simulation using density field. "
            "doi:10.11896/j.issn.1002-137X.2015.6.003."
        ),
    ),
    "vackova": Work(
        tr("Vacková"), tr("Vacková J. (2021). Sociální systémy a jejich simulace. Lecture, FJFI ČVUT, Prague.")
    ),
    "fds-evac": Work(tr("FDS+Evac guide"), tr("FDS+Evac Technical Reference and User's Guide (Evac 2.6).")),
    "nist-1722": Work(
        tr("NIST TN 1722"), tr("NIST Technical Note 1722, for Klote's calculation of evacuation by lift.")
    ),
}
_HANDBOOKS = {
    "sfpe": Work(tr("SFPE Handbook"), tr("SFPE Handbook of Fire Protection Engineering, the hydraulic method.")),
    "fruin": Work(tr("Fruin"), tr("Fruin (1971). Pedestrian Planning and Design.")),
    "weidmann": Work(tr("Weidmann"), tr("Weidmann U. Transporttechnik der Fussgänger. IVT, Zürich.")),
}
_STANDARDS = {  # An acceptance rule and a building code have their own keys here.
    "pd7974": Work(tr("PD 7974-6"), tr("PD 7974-6:2019, for pre-movement times. British Standards Institution.")),
    "cvm2": Work(tr("C/VM2"), tr("Verification Method C/VM2, 2nd edition (2025). New Zealand.")),
    "imo": Work(tr("IMO MSC.1/Circ.1533"), tr("International Maritime Organization (2016). MSC.1/Circ.1533.")),
    "imo-1238": Work(tr("IMO MSC.1/Circ.1238"), tr("International Maritime Organization (2007). MSC.1/Circ.1238.")),
    "rimea": Work(
        tr("RiMEA"), tr("RiMEA, the guideline for microscopic evacuation analysis. The tests are those of 4.1.1.")
    ),
    "nist-1822": Work(tr("NIST TN 1822"), tr("NIST Technical Note 1822 (2013), for tests of evacuation models.")),
    "iso-20414": Work(tr("ISO 20414"), tr("ISO 20414:2020, for tests of evacuation models.")),
    "iso-13571": Work(tr("ISO 13571"), tr("ISO 13571, for doses of toxic gases and of heat.")),
    "iso-7193": Work(tr("ISO 7193"), tr("ISO 7193, for the size of wheelchairs.")),
    "en-115": Work(tr("EN 115-1"), tr("EN 115-1, annex H, for the capacity of escalators and moving walkways.")),
    "nfpa130": Work(tr("NFPA 130"), tr("NFPA 130, for egress from stations. National Fire Protection Association.")),
    "nfpa": Work(tr("NFPA 101"), tr("NFPA 101, Life Safety Code. National Fire Protection Association.")),
    "ibc": Work(tr("International Building Code"), tr("International Building Code (2018), chapter 10.")),
    "adb": Work(tr("Approved Document B"), tr("Approved Document B, volume 2 (2019). England.")),
    "mchs-382": Work(
        tr("MChS order 382"), tr("MChS of Russia, order 382: the method of calculating fire risk. No longer in force.")
    ),
    "mchs-1140": Work(
        tr("MChS order 1140"),
        tr("MChS of Russia, order 1140 of 14 November 2022: the method of calculating fire risk."),
    ),
    "sp-505": Work(
        tr("SP 505"), tr("Code of practice SP 505.1311500.2021, for the report of a fire-risk calculation. Russia.")
    ),
    "123-fz": Work(
        tr("Federal Law 123-FZ"), tr("Federal Law 123-FZ, article 79, for the limit on individual fire risk. Russia.")
    ),
}
_EXPERIMENTS = {
    "hostikka": Work(
        tr("Hostikka and others"),
        tr(
            "Hostikka, Paloposki, Rinne, Saari, Korhonen and Heliövaara (2007). Experimental Observations of "
            "Evacuation Situations. VTT Working Papers 85."
        ),
    ),
    "imanishi": Work(tr("Imanishi and Sano"), tr("Imanishi and Sano (2019). Fire Technology 55, 569–593.")),
    "adrian": Work(
        tr("Adrian, Seyfried and Sieben"), tr("Adrian, Seyfried and Sieben (2020). J. R. Soc. Interface 17, 20190871.")
    ),
    "cao": Work(tr("Cao and others"), tr("Cao, Seyfried, Zhang, Holl and Song (2017). J. Stat. Mech., 033404.")),
    "kretz": Work(tr("Kretz and others"), tr("Kretz and others (2008). Safety Science 46.")),
    "liddle": Work(
        tr("Liddle and others"), tr("Liddle and others (2009). Traffic and Granular Flow 09. arXiv:0911.4350.")
    ),
    "seyfried-2009": Work(
        tr("Seyfried and others"), tr("Seyfried and others (2009). Transportation Science 43(3), 395–406.")
    ),
    "seyfried-2010": Work(
        tr("Seyfried and others"),
        tr("Seyfried and others (2010). Pedestrian and Evacuation Dynamics 2008. arXiv:0810.1945."),
    ),
    "zhang-2011": Work(
        tr("Zhang and others"), tr("Zhang, Klingsch, Schadschneider and Seyfried (2011). J. Stat. Mech., P06004.")
    ),
    "zhang-2012": Work(
        tr("Zhang and others"), tr("Zhang, Klingsch, Schadschneider and Seyfried (2012). J. Stat. Mech., P02002.")
    ),
    "hunt": Work(
        tr("Hunt, Galea and Lawrence"), tr("Hunt, Galea and Lawrence (2015), for trials of evacuation devices.")
    ),
    "lovreglio": Work(tr("Lovreglio"), tr("Lovreglio, for hospital evacuation drills. lovreglio.info/ft_paper.html.")),
}
WORKS = _MODELS | _HANDBOOKS | _STANDARDS | _EXPERIMENTS
