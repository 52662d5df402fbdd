"""The topics under which the manual and `verify value --help` list the quantities, in reading order."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Topic:
    page: str
    """The name of its page in docs/functions/."""
    title: str
    introduction: str
    names: tuple[str, ...]


TOPICS = (
    Topic(
        "life-table",
        "Probabilities and the life table",
        "These are the columns of a life table, at any real age and over any term. Interest plays no part "
        "in them.",
        (
            *("survival", "death_probability", "force_of_mortality", "life_expectancy"),
            *("survivors", "deaths", "years_lived", "central_death_rate"),
        ),
    ),
    Topic(
        "annuities-and-assurances",
        "Annuities and assurances",
        "These are the expected present values of benefits on one life, and their variance. An annuity is "
        "yearly, in advance and for life unless you say otherwise.",
        (
            *("annuity", "pure_endowment", "assurance", "endowment_assurance", "present_value", "variance"),
            *("annuity_certain", "makeham_annuity"),
        ),
    ),
    Topic(
        "premiums-and-reserves",
        "Premiums and reserves",
        "Premiums and reserves are net: they follow from the equivalence principle, with no expenses.",
        ("premium", "reserve"),
    ),
    Topic(
        "joint-lives",
        "Joint lives",
        "The lives are independent, and there may be any number of them. The joint-life status ends at the "
        "first death, and the last-survivor status at the last. The final four functions replace lives of "
        "different ages by lives of a common age.",
        (
            *("joint_survival", "joint_annuity", "joint_assurance", "joint_variance"),
            *("central_age", "replacement_ages", "exponential_mean", "quasi_arithmetic_mean"),
        ),
    ),
    Topic(
        "increasing-benefits",
        "Commutation numbers and increasing benefits",
        "The order says how fast the payments rise: order 0 is level, order 1 pays 1, 2, 3, ... and order 2 "
        "pays 1, 3, 6, ... For a benefit that grows by a fixed percentage or amount each year, `annuity` and "
        "`assurance` have the arguments `growth` and `increase`.",
        (
            *("commutation_number", "increasing_annuity", "increasing_assurance"),
            *("increasing_annuity_bound", "age_moment"),
        ),
    ),
    Topic(
        "approximations",
        "Approximations for payments within the year",
        "These are the classical ways from a yearly annuity to a monthly or continuous one, with their "
        "errors. You need them to reproduce a table that was made so. For the true value, give `annuity` a "
        "`frequency`.",
        (
            *("woolhouse_annuity", "woolhouse_remainder", "woolhouse_bound", "woolhouse_j"),
            *("udd_annuity", "udd_alpha", "udd_beta", "conversion_factor", "euler_annuity"),
        ),
    ),
    Topic(
        "sensitivities",
        "Changes of interest and mortality",
        "These show how an annuity or a reserve moves when the basis does.",
        ("annuity_derivative", "reserve_derivative", "meikle_annuity"),
    ),
    Topic(
        "annuities-certain",
        "Life annuities from annuities-certain",
        "Under some laws a life annuity is exactly a weighted sum of a few annuities-certain. Under "
        "Makeham's law it is an infinite series of them, and two give Iff's approximation. The normal form "
        "writes such an annuity with factors that do not depend on the age.",
        (
            *("separable_annuity", "annuity_decomposition", "makeham_limit_annuity"),
            *("linearised_annuity", "linearised_annuity_error", "linearised_reserve"),
            *("normal_form_factor", "fundamental_matrix", "system_matrix"),
        ),
    ),
    Topic(
        "de-moivre",
        "The reserve under de Moivre's law",
        "Under de Moivre's law the survivors fall in a straight line, and the reserve of an endowment "
        "assurance with continuous premiums has a closed form. These functions show how it depends on the "
        "level of mortality.",
        ("moivre_reserve", "moivre_minimizer", "moivre_envelope", "moivre_crossing", "moivre_pole"),
    ),
    Topic(
        "incomplete-gamma",
        "Incomplete gamma functions",
        "Under Makeham's law the continuous annuity is an incomplete gamma function, which older texts name "
        "after Prym. These functions are not divided by Gamma(k), and they take the limit of the integral "
        "first and the order second.",
        (
            *("prym_q", "prym_p", "prym_q_scaled", "prym_s", "exponential_integral", "kramp"),
            *("prym_p_series", "prym_q_convergent", "schloemilch_series", "schloemilch_coefficient"),
        ),
    ),
    Topic(
        "sums-and-series",
        "Repeated sums, series and their coefficients",
        "These are the general tools behind the commutation numbers and the approximations. They need no "
        "law of mortality.",
        (
            *("iterated_sum", "weyl_integral", "euler_sum", "euler_coefficient"),
            *("product_sum_series", "product_integral_series"),
            *("bernoulli_number", "bernoulli_polynomial", "stirling_second_kind"),
        ),
    ),
)
