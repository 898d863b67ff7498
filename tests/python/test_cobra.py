"""Through COBRApy's own functions, beside GLPK."""

import pickle
import subprocess
import sys
from copy import deepcopy

import cobra
import numpy as np
import pytest
from cobra import flux_analysis
from pytest import approx

import kappatau.optlang
from networks import bundled


def on_kappatau(name):
    model = bundled(name).copy()
    model.solver = "kappatau"
    return model


@pytest.fixture
def core():
    return on_kappatau("textbook")


@pytest.fixture(scope="module")
def genome():
    return on_kappatau("iJO1366")


def deletions(model, genes=None, processes=1):
    table = flux_analysis.single_gene_deletion(model, genes, processes=processes)
    return table.set_index(table.ids.map(min)).sort_index()


def assert_as_glpk(ours, theirs, step=1, processes=1):
    assert ours.slim_optimize() == approx(theirs.slim_optimize(), abs=1e-9)
    reactions, genes = ([each.id for each in part[::step]] for part in (ours.reactions, ours.genes))
    ranges = flux_analysis.flux_variability_analysis(ours, reactions, processes=processes)
    expected = flux_analysis.flux_variability_analysis(theirs, reactions, processes=1)
    assert ranges.to_numpy() == approx(expected.to_numpy(), abs=1e-6)
    growth, expected = deletions(ours, genes, processes), deletions(theirs, genes)
    assert growth.status.to_dict() == expected.status.to_dict()
    assert growth.growth.to_numpy() == approx(expected.growth.to_numpy(), abs=1e-6, nan_ok=True)


@pytest.mark.filterwarnings("ignore:.*fork")
@pytest.mark.parametrize("processes", [1, 2])
def test_the_core_model_agrees_in_full(core, processes):
    assert_as_glpk(core, bundled("textbook"), processes=processes)


def test_a_sample_of_a_genome_scale_model_agrees(genome):
    assert_as_glpk(genome, bundled("iJO1366"), step=20)


def test_undoing_a_lethal_deletion_takes_few_pivots(genome):
    """From the far bound that the freed reaction's reduced cost wants, it takes about 1,000."""
    growth = genome.slim_optimize()
    with genome:
        genome.reactions.DHDPRy.knock_out()
        assert genome.slim_optimize() == approx(0, abs=1e-9)
    assert genome.slim_optimize() == approx(growth)
    assert genome.solver.problem.statistic("iterations") < 200


def test_the_solution_is_a_vertex_with_the_signs_of_glpk(core):
    ours, theirs = core.optimize(), bundled("textbook").optimize()
    assert ours.fluxes.to_numpy() == approx(theirs.fluxes.to_numpy(), abs=1e-9)
    assert ((ours.fluxes == 0) == (theirs.fluxes.abs() < 1e-9)).all()
    for name in ("glc__D_e", "pyr_c"):
        assert ours.shadow_prices[name] == approx(theirs.shadow_prices[name])
    for name in ("EX_glc__D_e", "ATPM"):
        assert ours.reduced_costs[name] == approx(theirs.reduced_costs[name])


def test_a_context_undoes_its_changes_on_the_same_handle(core):
    handle, growth = core.solver.problem, core.slim_optimize()
    with core:
        core.remove_reactions(["PGI", "CS"])
        core.add_boundary(core.metabolites.cit_c, type="sink")
        core.objective, core.objective_direction = "ATPM", "min"
        assert core.slim_optimize() == approx(8.39)
    total = flux_analysis.pfba(core).objective_value
    assert total == approx(flux_analysis.pfba(bundled("textbook")).objective_value)
    assert (core.slim_optimize(), core.solver.problem) == (approx(growth), handle)


@pytest.mark.parametrize(
    "copy", [cobra.Model.copy, deepcopy, lambda m: pickle.loads(pickle.dumps(m))]
)
def test_a_copy_has_the_solution_and_the_basis_and_is_apart(core, copy):
    growth = core.slim_optimize()
    other = copy(core)
    assert other.reactions.Biomass_Ecoli_core.flux == growth
    assert (other.slim_optimize(), other.solver.problem.statistic("iterations")) == (
        approx(growth),
        0,
    )
    other.reactions.EX_o2_e.knock_out()
    assert (other.slim_optimize(), core.slim_optimize()) == approx((0.21166295, growth))


def test_renaming_reaches_the_handle(core):
    core.reactions.PGI.id, core.metabolites.atp_c.id = "isomerase", "energy"
    assert "isomerase" in core.solver.problem.column_names
    assert "energy" in core.solver.problem.row_names
    assert core.optimize().fluxes["isomerase"] == approx(4.86086115)


def test_a_change_of_solver_is_undone_with_no_warning(core):
    with core:
        core.solver = "glpk"
    assert (core.problem, core.slim_optimize()) == (kappatau.optlang, approx(0.8739215))


def test_an_infeasible_model_has_no_fluxes(core):
    core.reactions.ATPM.lower_bound = 900
    with pytest.warns(UserWarning, match="infeasible"):
        assert np.isnan(core.optimize().fluxes).all()


def test_what_needs_integers_is_refused(core):
    flux_analysis.add_loopless(core)
    with pytest.raises(ValueError, match="integer variables"):
        core.optimize()
    core.solver = "glpk"
    assert core.slim_optimize() == approx(0.8739215)


def test_the_name_is_known_if_cobrapy_is_imported_later():
    code = """import kappatau.optlang, cobra
assert cobra.Model().problem.__name__ != "kappatau.optlang"
cobra.Configuration().solver = "kappatau"
assert cobra.Model().problem is kappatau.optlang"""
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_the_module_serves_as_the_name():
    model = cobra.Model()
    model.solver = kappatau.optlang
    assert isinstance(model.solver, kappatau.optlang.Model)
