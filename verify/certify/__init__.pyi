from .annuities import annuity, life_expectancy, makeham_annuity, pure_endowment
from .assurances import assurance, endowment_assurance, premium, reserve
from .enclosure import Enclosure
from .joint_lives import joint_annuity, joint_assurance, joint_survival
from .means import exponential_mean
from .moivre_reserves import moivre_crossing, moivre_envelope, moivre_minimizer, moivre_pole, moivre_reserve
from .mortality import death_probability, force_of_mortality, survival
from .prym import prym_p, prym_q, prym_q_scaled
from .prym_expansions import prym_p_series, prym_q_convergent, schloemilch_series
from .prym_relatives import exponential_integral, kramp, prym_s
from .seniority import central_age
from .sensitivities import annuity_derivative, reserve_derivative
from .uniform_deaths import udd_alpha, udd_annuity, udd_beta
from .woolhouse import woolhouse_annuity, woolhouse_bound, woolhouse_j, woolhouse_remainder

__all__ = [
    "Enclosure",
    "annuity",
    "annuity_derivative",
    "assurance",
    "central_age",
    "death_probability",
    "endowment_assurance",
    "exponential_integral",
    "exponential_mean",
    "force_of_mortality",
    "joint_annuity",
    "joint_assurance",
    "joint_survival",
    "kramp",
    "life_expectancy",
    "makeham_annuity",
    "moivre_crossing",
    "moivre_envelope",
    "moivre_minimizer",
    "moivre_pole",
    "moivre_reserve",
    "premium",
    "prym_p",
    "prym_p_series",
    "prym_q",
    "prym_q_convergent",
    "prym_q_scaled",
    "prym_s",
    "pure_endowment",
    "reserve",
    "reserve_derivative",
    "schloemilch_series",
    "survival",
    "udd_alpha",
    "udd_annuity",
    "udd_beta",
    "woolhouse_annuity",
    "woolhouse_bound",
    "woolhouse_j",
    "woolhouse_remainder",
]
