import re


def test_the_network_in_the_manual_trains_as_written(empty_workspace, checkout):
    page = (checkout / "docs/extending.md").read_text()
    blocks = dict(re.findall(r"```(\w+)\n(.*?)```", page, re.DOTALL))
    (empty_workspace / "tiny.py").write_text(blocks["python"])
    (empty_workspace / "conf/model/tiny.yaml").write_text(blocks["yaml"])
    output = empty_workspace.run("bash", "-ec", blocks["sh"])
    assert (empty_workspace / output.splitlines()[-1].removeprefix("tiny: ")).stat().st_size > 1000
    (child,) = (run for run in empty_workspace.runs() if run.data.tags["level"] == "seed")
    curve = empty_workspace.mlflow().get_metric_history(child.info.run_id, "train_loss")
    assert [point.step for point in curve] == [1, 2, 3, 4, 5]
    assert curve[-1].value < curve[0].value
