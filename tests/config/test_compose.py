import datetime as dt
from pathlib import Path

import numpy as np
import pytest

from episweep.runner.config.compose import compose
from episweep.runner.config.files import dump_yaml
from episweep.runner.config.search import SearchPath
from episweep.schemas.errors import Fault, InputError

ON_INDIA = "defaults: [/scenario: india]\n"


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text, encoding="utf-8")
    return name


def scenario(*overrides, source=None, dirs=()):
    return compose(source, overrides, dirs).scenario


def faults(*overrides, source=None, dirs=()):
    with pytest.raises(InputError) as caught:
        compose(source, overrides, dirs)
    return caught.value.faults


def test_the_default_scenario():
    found = scenario()
    assert (found.name, found.region.name, found.region.ages.source) == ("india_early", "India", "starsim")


@pytest.mark.parametrize("name", SearchPath.of().options("scenario"))
def test_a_shipped_scenario_resolves_to_a_file_that_stands_alone(name):
    found = scenario(f"scenario={name}")
    assert found.name == name
    assert scenario(source=write("resolved.yaml", dump_yaml(found.as_dict()))) == found


@pytest.mark.parametrize("entry", ["/scenario: india", "scenario: india", "scenario/india", "india"])
def test_a_file_builds_on_a_shipped_scenario(entry):
    found = scenario(source=write("india.yaml", f"defaults:\n  - {entry}\nseed: 7"))
    assert found == scenario("scenario=india", "seed=7")


def test_self_decides_who_wins_and_the_file_gives_the_name():
    text = "defaults: [{}]\nassumptions: {{death_undercount: 9}}"
    last = scenario(source=write("mine.yaml", text.format("india, _self_")))
    first = scenario(source=write("mine.yaml", text.format("_self_, india")))
    assert (last.assumptions["death_undercount"], first.assumptions["death_undercount"]) == (9, 2.2)
    assert last.name == "mine"


def test_a_team_folder_adds_and_replaces_single_options():
    write("team/priors/wide.yaml", "defaults: [fixed_ifr, _self_]\ntau: {high: 2000}")
    write("team/sampler/pocomc.yml", "chains: 4")
    write("team/experiment/late.yaml", "# @package _global_\nseed: 5")
    found = scenario("priors=wide", "+experiment=late", dirs=["team"])
    assert (found.priors["tau"].low, found.priors["tau"].high) == (60, 2000)
    assert (found.sampler.chains, found.seed, found.model) == (4, 5, scenario().model)


def test_a_file_finds_the_groups_of_its_own_folder_and_its_paths_are_relative_to_it():
    write("team/priors/wide.yaml", "defaults: [fixed_ifr]\ntau: {high: 2000}")
    text = "defaults: [india_early, override /priors: wide]\ndata: {file: '..\\counts.csv'}"
    write("team/counts.csv", "")
    source = write("team/scenario/ours.yaml", text)
    found = scenario(source=source)
    assert found == scenario("scenario=ours", dirs=["team"])
    assert (found.priors["tau"].high, found.data.file) == (2000, str(Path("team/counts.csv").absolute()))
    assert scenario("data.file=b.csv", source=source).data.file == str(Path("b.csv").absolute())


def test_a_team_scenario_is_named_after_its_file():
    write("team/scenario/ours.yaml", "defaults: [india]")
    assert scenario("scenario=ours", dirs=["team"]).name == "ours"


def test_an_edited_or_new_group_file_is_noticed():
    Path("team").mkdir()
    chains = [scenario(dirs=["team"]).sampler.chains]
    for number in (3, 4):
        write("team/sampler/pocomc.yaml", f"chains: {number}")
        chains.append(scenario(dirs=["team"]).sampler.chains)
    assert chains == [2, 3, 4]


def test_a_group_chosen_for_a_file_that_stands_alone_takes_the_place_of_its_section():
    source = write("alone.yaml", dump_yaml(scenario("observations.cases.weekday=true").as_dict()))
    wanted = scenario("observations=negative_binomial")
    assert scenario("observations=negative_binomial", source=source) == wanted
    assert scenario("+observations=negative_binomial", source=source).observations["cases"].weekday
    assert faults("scenario=india", source=source)[0].code == "E105"


@pytest.mark.parametrize("plus", ["", "+", "++"])
def test_a_plus_is_optional(plus):
    words = ["fix.tau=176", "period.fit_until=2020-06-01", "assumptions.ifr=0.003", "sampler=pocomc"]
    words += ["priors.beta1={dist: half_normal, sd: 0.1}", "model.initial.Ia=5", "scenario=india"]
    found = scenario(*(plus + word for word in words))
    assert (found.fix, found.period.fit_until) == ({"tau": 176}, dt.date(2020, 6, 1))
    assert (found.assumptions["ifr"], found.priors["beta1"].sd, found.name) == (0.003, 0.1, "india")


@pytest.mark.parametrize(
    ("word", "meant"),
    [
        ("sampler.chanes=2", "chains"),
        ("+sampler.chanes=2", "chains"),
        ("sed=2", "seed"),
        ("assumptions.death_undercont=2", "death_undercount"),
        ("model.constants.gama=0.4", "gamma"),
        ("model.mixing.usual.wrok=1", "work"),
        ("priors.taux.low=1", "tau"),
        ("fix.taux=1", "tau"),
        ("scenario=indai", "india"),
        ("senario=india", "scenario"),
        ("ifr=0.003", "assumptions.ifr"),
        ("tau=176", "fix.tau"),
        ("output_dir=a", "output.dir"),
        ("~priors.taux", "tau"),
    ],
)
def test_a_misspelt_key_gets_a_suggestion(word, meant):
    (fault,) = faults(word)
    assert f"'{meant}'" in fault.hint and fault.place == "command line"


def test_a_prior_of_another_kind_replaces_the_old_one():
    source = write("a.yaml", ON_INDIA + "priors:\n  tau: {dist: normal, mean: 200, sd: 20}")
    wanted = scenario(source=source).priors["tau"]
    assert wanted.dist == "normal"
    for words in (["={dist:normal,mean:200,sd:20}"], [".mean=200", ".dist=normal", ".sd=20"]):
        assert scenario(*(f"priors.tau{word}" for word in words)).priors["tau"] == wanted
    kept = scenario("priors.tau.dist=log_uniform").priors["tau"]
    assert (kept.dist, kept.low, kept.high) == ("log_uniform", 60, 730)


def test_lists_and_removal():
    assert scenario("region.lockdowns[0].end=2020-06-30").region.lockdowns[0].end == dt.date(2020, 6, 30)
    assert scenario("model.constants.alpha.1=0.4").model.constants["alpha"][:3] == [0.5, 0.4, 0.4]
    assert scenario("~region.lockdowns").region.lockdowns == []
    assert scenario("~sampler").sampler == scenario("sampler=null").sampler == scenario().sampler
    assert faults("region.lockdowns.1.end=2020-06-30")[0].code == "E105"


@pytest.mark.parametrize(
    "text", ["no", "1e5", "1.10", "007", "true", "NaN", "Côte d'Ivoire (2020)", "a ${ b"]
)
def test_text_stays_text(text):
    found = scenario(f"name={text}", source=write("a.yaml", f"{ON_INDIA}description: {text}"))
    assert found.name == found.description == text
    assert scenario(source=found) == found


def test_yes_and_no_are_truth_values_where_one_is_wanted():
    source = write("a.yaml", ON_INDIA + "trajectories: {compartments: no}")
    assert scenario(source=source).trajectories.compartments is False


def test_references_follow_overrides():
    text = "period: {fit_until: '${.end}'}\ndescription: seed ${seed}, \\${seed}\nseed: 1"
    found = scenario("period.end=2020-12-01", "seed=4", source=write("a.yaml", ON_INDIA + text))
    assert (found.period.fit_until, found.description) == (dt.date(2020, 12, 1), "seed 4, ${seed}")


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("name: ${oc.env:SECRET}", "E104"),
        ("name: a ${ env:SECRET}", "E104"),
        ("name: ${a.${oc.env:SECRET}}", "E104"),
        ("hydra: {run: {dir: elsewhere}}", "E104"),
        ("output: {dir: elsewhere}", "E104"),
        ("tracking: {uri: 'sqlite:///elsewhere.db'}", "E104"),
        ("sampler: {_target_: os.mkdir}", "E104"),
        ("data: {file: /proc/self/environ}", "E104"),
        ("name: ${nmae}", "E204"),
        ("name: ${name}", "E207"),
        ("region: {ages: '${region}'}", "E207"),
        ("seed: ???", "E202"),
        ("format: 2", "E107"),
    ],
)
def test_a_file_is_only_data(text, code, monkeypatch):
    monkeypatch.setenv("SECRET", "hunter")
    (fault,) = faults(source=write("a.yaml", ON_INDIA + text))
    assert (fault.code, fault.place) == (code, "a.yaml:2") and "hunter" not in str(fault)


@pytest.mark.parametrize(
    ("entry", "code"),
    [
        ("override hydra/job_logging: mine", "E104"),
        ("../outside", "E104"),
        ("/scenario: ${oc.env:HOME}", "E104"),
        ("/sampler@tracking: pocomc", "E104"),
        ("/priors: 1: 2", "E102"),
        ("[a]", "E203"),
        ("nowhere", "E101"),
        ("override /priors: nowhere", "E101"),
        ("/region: delhi", "E105"),
        ("loop", "E207"),
    ],
)
def test_bad_defaults(entry, code):
    write("loop.yaml", "defaults: [loop]")
    (fault,) = faults(source=write("a.yaml", f"defaults:\n  - india\n  - {entry}"))
    assert fault.code == code and ".yaml" in fault.place


def test_references_cannot_blow_up():
    config = {"a0": "x" * 50} | {f"a{n + 1}": f"${{a{n}}}" * 9 for n in range(15)}
    assert faults(source=config)[0].code == "E106"


def test_all_faults_come_at_once_each_from_its_own_file():
    write("team/sampler/mine.yaml", "name: pocomc\nchains: 0")
    source = write("a.yaml", ON_INDIA + "seed: 1\nseed: 2\nperiod:\n  strat: 2020-03-01")
    found = faults("sampler=mine", "region.population=many", "oops", source=source, dirs=["team"])
    assert sorted((fault.code, fault.place) for fault in found) == [
        ("E103", "a.yaml:3"),
        ("E105", "command line"),
        ("E201", "a.yaml:5"),
        ("E203", "command line"),
        ("E203", "team/sampler/mine.yaml:2"),
    ]


def test_missing_options_come_at_once_with_what_was_probably_meant():
    data, region, file = (f.hint for f in faults("data=a/b.csv", "region=Mysuru", "scenario=../a.yaml"))
    assert "data.file=a/b.csv" in data and "region.name=Mysuru" in region and "run ../a.yaml" in file
    (fault,) = faults(source=write("a.yaml", ON_INDIA + "sampler: optimize"))
    assert "override /sampler: optimize" in fault.hint


def test_later_faults_are_placed_too():
    composed = compose(write("a.yaml", ON_INDIA + "period:\n  end: 2020-12-01"))
    with pytest.raises(InputError) as caught, composed.placed():
        raise InputError(Fault("E306", "m", key) for key in ("period.end", "period.fit_until", "model.kind"))
    first, second, third = (fault.place for fault in caught.value.faults)
    assert (first, second) == ("a.yaml:3", "a.yaml:2") and third.startswith("conf/model/indsci_sim.yaml:")


def test_a_population_written_for_another_region_is_pointed_out(town):
    (notice,) = compose(town, ["region.name=City"]).notices
    assert "written for Town, and is used for City" in notice.message
    assert not compose(town).notices + compose(town, ["region.name=City", "region.population=1e5"]).notices


def test_a_choice_that_the_file_overrules_is_pointed_out():
    source = write("a.yaml", ON_INDIA + "sampler: {name: optimize}")
    (notice,) = compose(source, ["sampler=pocomc"]).notices
    assert "optimize is used" in notice.message and not compose(source).notices


def test_a_mapping_from_python():
    config = {"defaults": ["india"], "seed": np.int64(3), "period": {"end": dt.date(2020, 12, 1)}}
    assert scenario(source=config) == scenario("scenario=india", "seed=3", "period.end=2020-12-01")
