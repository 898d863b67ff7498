"""optlang's own test cases, which each of its interfaces shares."""

import copy
import json
import pickle

import pytest
from optlang.tests import abstract_test_cases as shared
from pytest import approx

import kappatau
import kappatau.optlang
from networks import bundled

# These solve a model with integer variables. The cases for quadratic objectives are a class of
# their own, AbstractQuadraticProgrammingTestCase, which is left out.
NEED_INTEGERS = [
    "test_binary_variables",
    "test_implicitly_convert_milp_to_lp",
    "test_integer_batch_duals",
    "test_integer_constraint_dual",
    "test_integer_variable_dual",
    "test_optimize_milp",
]
BIOMASS = "R_Biomass_Ecoli_core_w_GAM"
GROWTH = 0.8739215069684305


@pytest.fixture(scope="module", autouse=True)
def core_model(tmp_path_factory):
    """The cases read the core model of E. coli from a file that optlang does not ship. COBRApy has
    the same network, under other names."""
    network, ours = bundled("textbook"), kappatau.optlang
    first = network.reactions.get_by_any(["PGK", "Biomass_Ecoli_core"])
    fluxes = {
        each: ours.Variable(f"R_{each.id}", lb=each.lower_bound, ub=each.upper_bound)
        for each in dict.fromkeys([*first, *network.reactions])
    }
    fluxes[first[1]].name = BIOMASS
    balances = [
        ours.Constraint(
            sum(each.metabolites[metabolite] * fluxes[each] for each in metabolite.reactions),
            lb=0,
            ub=0,
            name=f"M_{metabolite.id.replace('__', '_')}",
        )
        for metabolite in network.metabolites
    ]
    objective = ours.Objective(fluxes[first[1]])
    model = ours.Model(variables=fluxes.values(), constraints=balances, objective=objective)
    path = tmp_path_factory.mktemp("optlang") / "model.json"
    path.write_text(json.dumps(model.to_json()))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(shared, "TESTMODELPATH", path)
        yield


def core():
    return kappatau.optlang.Model.from_json(json.loads(shared.TESTMODELPATH.read_text()))


def costs_of(model):
    problem = model.problem
    return {
        name: cost for name, cost in zip(problem.column_names, problem.cost, strict=True) if cost
    }


# The methods below are those that optlang leaves to each interface.


class TestVariable(shared.AbstractVariableTestCase):
    interface = kappatau.optlang
    test_magic = None  # a placeholder

    def test_get_primal(self):
        model = core()
        assert (self.var.primal, model.variables[BIOMASS].primal) == (None, None)
        model.optimize()
        assert model.variables[BIOMASS].primal == approx(GROWTH)

    def test_changing_variable_names_is_reflected_in_the_solver(self):
        model = core()
        for place, variable in enumerate(model.variables):
            variable.name = f"v{place}"
        assert model.problem.column_names == tuple(f"v{place}" for place in range(95))


class TestConstraint(shared.AbstractConstraintTestCase):
    interface = kappatau.optlang

    def test_get_primal(self):
        assert self.constraint.primal is None
        self.model.optimize()
        assert [each.primal for each in self.model.constraints] == approx([0] * 72)


class TestObjective(shared.AbstractObjectiveTestCase):
    interface = kappatau.optlang

    def setUp(self):
        self.model = core()

    def test_change_direction(self):
        for direction in ("min", "max"):
            self.model.objective.direction = direction
            assert self.model.problem.maximize == (direction == "max")


class TestConfiguration(shared.AbstractConfigurationTestCase):
    interface = kappatau.optlang


class TestModel(shared.AbstractModelTestCase):
    interface = kappatau.optlang

    def test_pickle_ability(self):
        other = pickle.loads(pickle.dumps(self.model))
        assert other.to_lp() == self.model.to_lp()
        assert (other.optimize(), other.objective.value) == ("optimal", approx(GROWTH))

    def test_config_gets_copied_too(self):
        self.model.configuration.verbosity = 3
        self.model.configuration.tolerances.optimality = 1e-9
        other = pickle.loads(pickle.dumps(self.model)).configuration
        assert (other.verbosity, other.tolerances.optimality) == (3, 1e-9)

    def test_init_from_existing_problem(self):
        problem = kappatau.Model([1, 2], [[1, 1]], row_lower=3, column_upper=2, offset=10)
        model = self.interface.Model(problem=problem)
        assert model.problem is problem
        assert (model.optimize(), model.objective.value) == ("optimal", 14)
        assert model.primal_values == {"C0": 2, "C1": 1}

    def test_add_non_cplex_conform_variable(self):
        self.model.add(self.interface.Variable("12x!!@#5_3", lb=-666, ub=666))
        assert pickle.loads(pickle.dumps(self.model)).variables["12x!!@#5_3"].lb == -666

    def test_change_of_constraint_is_reflected_in_low_level_solver(self):
        x, y = self.interface.Variable("x"), self.interface.Variable("y")
        self.model.add(constraint := self.interface.Constraint(3 * x, ub=1))
        self.model.update()
        constraint += 7 * y - x + 4
        assert self.model.problem.matrix.toarray()[-1, -2:].tolist() == [2, 7]
        assert self.model.problem.row_upper[-1] == -3

    def test_constraint_set_problem_to_None_caches_the_latest_expression_from_solver_instance(self):
        x = self.model.variables[0]
        self.model.add(constraint := self.interface.Constraint(3 * x, ub=1))
        self.model.update()
        constraint.set_linear_coefficients({x: 5})
        self.model.remove(constraint)
        self.model.update()
        assert (constraint.problem, constraint.expression) == (None, 5.0 * x)

    def test_change_of_objective_is_reflected_in_low_level_solver(self):
        x = self.interface.Variable("x")
        self.model.objective = self.interface.Objective(2 * x + 5, direction="min")
        problem = self.model.problem
        assert (costs_of(self.model), problem.offset, problem.maximize) == ({"x": 2}, 5, False)

    def test_change_variable_bounds(self):
        for variable in self.model.variables:
            variable.set_bounds(-42, None)
        problem = self.model.problem
        assert ({*problem.column_lower}, {*problem.column_upper}) == ({-42}, {float("inf")})

    def test_change_constraint_bounds(self):
        for constraint in self.model.constraints:
            constraint.lb, constraint.ub = None, 42
        problem = self.model.problem
        assert ({*problem.row_lower}, {*problem.row_upper}) == ({-float("inf")}, {42})

    def test_iadd_objective(self):
        self.model.objective += 2 * self.model.variables["R_PGK"]
        assert costs_of(self.model) == {"R_PGK": 2, BIOMASS: 1}

    def test_imul_objective(self):
        self.model.objective *= 2
        assert costs_of(self.model) == {BIOMASS: 2}

    def test_set_copied_objective(self):
        kept = copy.copy(self.model.objective)
        self.model.objective.set_linear_coefficients({self.model.variables[0]: 1})
        self.model.objective = kept
        assert costs_of(self.model) == {BIOMASS: 1}

    def test_timeout(self):
        self.model.configuration.timeout = 0
        assert self.model.optimize() == "time_limit"

    def test_set_linear_coefficients_objective(self):
        self.model.objective.set_linear_coefficients({self.model.variables["R_TPI"]: 666})
        assert costs_of(self.model) == {"R_TPI": 666, BIOMASS: 1}

    def test_set_linear_coefficients_constraint(self):
        self.model.constraints[3].set_linear_coefficients({self.model.variables[1]: 666})
        assert self.model.problem.matrix[3, 1] == 666


for name in NEED_INTEGERS:
    skip = pytest.mark.skip(reason="needs integer variables")
    setattr(TestModel, name, skip(getattr(TestModel, name)))
