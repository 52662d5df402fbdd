from .annuities import annuity, life_expectancy, makeham_annuity, pure_endowment
from .annuities_certain import annuity_certain
from .assurances import assurance, endowment_assurance
from .basis import Basis
from .bernoulli import bernoulli_number, bernoulli_polynomial
from .errors import InputError, PrecisionError
from .euler_sums import euler_annuity, euler_coefficient, euler_sum
from .higher_orders import commutation_number, increasing_annuity, increasing_assurance
from .inequalities import increasing_annuity_bound
from .iterated import iterated_sum, weyl_integral
from .joint_lives import joint_annuity, joint_assurance, joint_survival, joint_variance
from .laws.base import Law
from .laws.classical import ConstantForce, DeMoivre, Gauss, Quiquet, Weibull
from .laws.derived import Joint, Select, Selected, Shifted, Spliced
from .laws.exponential import Albrecht, ExponentialPolynomial
from .laws.graduation import GompertzMakeham, Siler, Thiele
from .laws.heligman_pollard import HeligmanPollard
from .laws.improvement import ImprovementScale
from .laws.logistic import Beard, Kannisto, Perks
from .laws.makeham import Gompertz, Makeham
from .laws.moivre_power import DeMoivrePower
from .laws.parsing import parse_law
from .laws.select_table import SelectTable
from .laws.table import LifeTable
from .linearised import conversion_factor, linearised_annuity, linearised_annuity_error, linearised_reserve
from .means import exponential_mean, quasi_arithmetic_mean
from .moivre_reserves import moivre_crossing, moivre_envelope, moivre_minimizer, moivre_pole, moivre_reserve
from .mortality import death_probability, force_of_mortality, survival
from .normal_form import fundamental_matrix, normal_form_factor, system_matrix
from .premiums import premium, reserve
from .present_values import present_value, variance
from .product_series import age_moment, meikle_annuity, product_integral_series, product_sum_series
from .prym import prym_p, prym_q, prym_q_scaled
from .prym_expansions import prym_p_series, prym_q_convergent, schloemilch_coefficient, schloemilch_series
from .prym_relatives import exponential_integral, kramp, prym_s
from .seniority import central_age, replacement_ages
from .sensitivities import annuity_derivative, reserve_derivative
from .separable_annuities import annuity_decomposition, makeham_limit_annuity, separable_annuity
from .stirling import stirling_second_kind
from .table_functions import central_death_rate, deaths, survivors, years_lived
from .uniform_deaths import udd_alpha, udd_annuity, udd_beta
from .woolhouse import woolhouse_annuity, woolhouse_bound, woolhouse_j, woolhouse_remainder

__all__ = [
    "Albrecht",
    "Basis",
    "Beard",
    "ConstantForce",
    "DeMoivre",
    "DeMoivrePower",
    "ExponentialPolynomial",
    "Gauss",
    "Gompertz",
    "GompertzMakeham",
    "HeligmanPollard",
    "ImprovementScale",
    "InputError",
    "Joint",
    "Kannisto",
    "Law",
    "LifeTable",
    "Makeham",
    "Perks",
    "PrecisionError",
    "Quiquet",
    "Select",
    "SelectTable",
    "Selected",
    "Shifted",
    "Siler",
    "Spliced",
    "Thiele",
    "Weibull",
    "age_moment",
    "annuity",
    "annuity_certain",
    "annuity_decomposition",
    "annuity_derivative",
    "assurance",
    "bernoulli_number",
    "bernoulli_polynomial",
    "central_age",
    "central_death_rate",
    "commutation_number",
    "conversion_factor",
    "death_probability",
    "deaths",
    "endowment_assurance",
    "euler_annuity",
    "euler_coefficient",
    "euler_sum",
    "exponential_integral",
    "exponential_mean",
    "force_of_mortality",
    "fundamental_matrix",
    "increasing_annuity",
    "increasing_annuity_bound",
    "increasing_assurance",
    "iterated_sum",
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
    "parse_law",
    "premium",
    "present_value",
    "product_integral_series",
    "product_sum_series",
    "prym_p",
    "prym_p_series",
    "prym_q",
    "prym_q_convergent",
    "prym_q_scaled",
    "prym_s",
    "pure_endowment",
    "quasi_arithmetic_mean",
    "replacement_ages",
    "reserve",
    "reserve_derivative",
    "schloemilch_coefficient",
    "schloemilch_series",
    "separable_annuity",
    "stirling_second_kind",
    "survival",
    "survivors",
    "system_matrix",
    "udd_alpha",
    "udd_annuity",
    "udd_beta",
    "variance",
    "weyl_integral",
    "woolhouse_annuity",
    "woolhouse_bound",
    "woolhouse_j",
    "woolhouse_remainder",
    "years_lived",
]
