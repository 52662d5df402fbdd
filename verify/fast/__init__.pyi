from .annuities import annuity, life_expectancy, makeham_annuity, pure_endowment
from .annuities_certain import annuity_certain
from .assurances import assurance, endowment_assurance
from .euler_sums import euler_annuity
from .higher_orders import commutation_number, increasing_annuity, increasing_assurance
from .inequalities import increasing_annuity_bound
from .joint_lives import joint_annuity, joint_assurance, joint_survival, joint_variance
from .linearised import conversion_factor, linearised_annuity, linearised_annuity_error, linearised_reserve
from .means import exponential_mean
from .moivre_reserves import moivre_crossing, moivre_envelope, moivre_minimizer, moivre_pole, moivre_reserve
from .mortality import death_probability, force_of_mortality, survival
from .normal_form import normal_form_factor
from .premiums import premium, reserve
from .present_values import present_value, variance
from .product_series import age_moment, meikle_annuity
from .prym import prym_p, prym_q, prym_q_scaled
from .prym_expansions import prym_p_series, prym_q_convergent, schloemilch_series
from .prym_relatives import exponential_integral, kramp, prym_s
from .seniority import central_age
from .sensitivities import annuity_derivative, reserve_derivative
from .separable_annuities import makeham_limit_annuity, separable_annuity
from .table_functions import central_death_rate, deaths, survivors, years_lived
from .uniform_deaths import udd_alpha, udd_annuity, udd_beta
from .woolhouse import woolhouse_annuity, woolhouse_bound, woolhouse_j, woolhouse_remainder

__all__ = [
    "age_moment",
    "annuity",
    "annuity_certain",
    "annuity_derivative",
    "assurance",
    "central_age",
    "central_death_rate",
    "commutation_number",
    "conversion_factor",
    "death_probability",
    "deaths",
    "endowment_assurance",
    "euler_annuity",
    "exponential_integral",
    "exponential_mean",
    "force_of_mortality",
    "increasing_annuity",
    "increasing_annuity_bound",
    "increasing_assurance",
    "joint_annuity",
    "joint_assurance",
    "joint_survival",
    "joint_variance",
    "kramp",
    "life_expectancy",
    "linearised_annuity",
    "linearised_annuity_error",
    "linearised_reserve",
    "makeham_annuity",
    "makeham_limit_annuity",
    "meikle_annuity",
    "moivre_crossing",
    "moivre_envelope",
    "moivre_minimizer",
    "moivre_pole",
    "moivre_reserve",
    "normal_form_factor",
    "premium",
    "present_value",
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
    "separable_annuity",
    "survival",
    "survivors",
    "udd_alpha",
    "udd_annuity",
    "udd_beta",
    "variance",
    "woolhouse_annuity",
    "woolhouse_bound",
    "woolhouse_j",
    "woolhouse_remainder",
    "years_lived",
]
