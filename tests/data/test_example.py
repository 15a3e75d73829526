import core
import data


def test_the_example_is_labelled_and_shows_what_it_plants():
    panel = data.example_panel()
    assert "simulated" in panel.name
    assert "simulated" in str(panel.notes[0])
    diagnosis = core.diagnose(panel.returns, list(panel.dates), core.Settings(alpha=0.01))
    first = diagnosis.to_frame().query("component == 1")
    assert first["rejected"].tolist() == [True, False, False, True, False, False]
    groups = diagnosis.results[1].comparison.group_movers(panel.groups)
    assert groups["group"][0] == "Utilities"
