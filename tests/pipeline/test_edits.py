import subprocess
from pathlib import Path

from harlab.pipeline.git import uncommitted_edits


def test_an_edit_is_seen_even_if_gits_index_misses_it(tmp_path, monkeypatch):
    def git(*arguments):
        who = ["-c", "user.name=harlab", "-c", "user.email=harlab@localhost"]
        subprocess.run(["git", *who, *arguments], check=True, capture_output=True)

    monkeypatch.chdir(tmp_path)
    (conf := Path("conf")).mkdir()
    for name in "abc":
        (conf / f"{name}.yaml").write_text("k: 5\n")
    assert uncommitted_edits(conf) == ""
    git("init")
    git("add", ".")
    git("commit", "--no-gpg-sign", "-m", "Start")
    git("update-index", "--assume-unchanged", "conf/a.yaml")
    (conf / "a.yaml").write_text("k: 7\n")
    (conf / "b.yaml").rename(conf / "d.yaml")
    assert uncommitted_edits(conf) == "a: k=7; b: removed; d: new"
