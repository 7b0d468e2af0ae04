"""--help, suggestions, man pages and completion, for every command."""

import re
import shlex
import shutil
import subprocess

import pytest
from support import BIN, BUILD
from workbench import shell

SHARE = BUILD / "share"


def output(*words):
    return subprocess.run(words, capture_output=True, text=True, check=True).stdout


SUBCOMMANDS = re.findall(r"^  (\w+)  +\w", output(BIN / "disperse", "--help"), re.MULTILINE)
COMMANDS = [f"disperse {word}" for word in SUBCOMMANDS] + ["disperse-coordinator", "disperse-robot"]


def help_of(command):
    program, *words = command.split()
    return output(BIN / program, *words, "--help")


def options_of(command):
    return re.findall(r"^  (--[\w-]+)", help_of(command), re.MULTILINE)


def test_the_overview_lists_the_commands():
    assert {"run", "sweep", "check", "graph", "export", "watch", "view"} <= set(SUBCOMMANDS)


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_examples_with_real_options(command):
    lines = help_of(command).partition("\nExamples:\n")[2].splitlines()
    examples = [part for line in lines for part in line.split(" | ") if not line.startswith("  #")]
    own = [shlex.split(part) for part in examples if part.strip().startswith(command)]
    assert own
    for words in own:
        assert {word for word in words if word.startswith("--")} <= set(options_of(command))


@pytest.mark.parametrize("command", COMMANDS)
def test_a_mistyped_option_gets_a_suggestion(disperse, command):
    program, *words = command.split()
    for option in options_of(command)[:3]:
        typo = option[:3] + option[2:]
        done = disperse(*words, typo, program=program, status=2)
        assert f"did you mean {option}?" in done.stderr


def test_a_mistyped_command_gets_a_suggestion(disperse):
    assert "did you mean sweep?" in disperse("swep", status=2).stderr


@pytest.mark.parametrize("command", COMMANDS)
def test_the_man_page_has_every_option(command):
    page = (SHARE / "man/man1" / f"{command.replace(' ', '-')}.1").read_text(encoding="ascii")
    plain = page.replace("\\&", "").replace("\\-", "-")
    assert re.findall(r"^\\fB(--[\w-]+)", plain, re.MULTILINE) == options_of(command)
    assert ".SH EXAMPLES" in page


def complete_in_bash(line, folder):
    words = line.split(" ")
    script = f"""source {shlex.quote(str(SHARE / "bash-completion/completions" / words[0]))}
        COMP_WORDS=({shlex.join(words)}) COMP_CWORD={len(words) - 1}
        set +e
        _disperse {shlex.join([words[0], words[-1], words[-2]])}
        printf '%s\\n' "${{COMPREPLY[@]}}" """
    return shell(script, folder).stdout.split()


def complete_in_fish(line, folder):
    source = shlex.quote(str(SHARE / "fish/vendor_completions.d/disperse.fish"))
    script = shlex.quote(f"source {source}; complete -C '{line}'")
    offers = shell(f"HOME=. fish --no-config -c {script}", folder).stdout
    return [offer.split("\t")[0] for offer in offers.splitlines()]


def complete_in_zsh(line, folder):
    """Completion needs a terminal, so zsh types the line into another zsh."""
    (folder / ".zshrc").write_text(
        f"""fpath=({shlex.quote(str(SHARE / "zsh/site-functions"))} $fpath)
        autoload compinit; compinit -u -C
        zstyle ':completion:*' completer _all_matches _complete
        zstyle ':completion:*' insert true
        disperse() {{ print -l -- $@ >typed; exit }}
        disperse-robot() {{ disperse $@ }}"""
    )
    script = f"zmodload zsh/zpty; zpty z zsh -i; zpty -w z $'{line}\\t'; zpty -r z"
    shell(f"ZDOTDIR=. zsh -f -c {shlex.quote(script)}", folder)
    return (folder / "typed").read_text().split()[line.count(" ") - 1 :]


@pytest.mark.parametrize("name", ["bash", "fish", "zsh"])
def test_completion(tmp_path, name):
    if not shutil.which(name):
        pytest.skip(f"no {name}")
    complete = {"bash": complete_in_bash, "fish": complete_in_fish, "zsh": complete_in_zsh}[name]
    (tmp_path / "roads.csv").touch()
    for line, wanted in [
        ("disperse sw", "sweep"),
        ("disperse sweep --sha", "--shard"),
        ("disperse run --engine in", "inproc"),
        ("disperse run --algorithm dfs-l", "dfs-local"),
        ("disperse run --graph roa", "roads.csv"),
        ("disperse export roa", "roads.csv"),
        ("disperse-robot --conn", "--connect"),
    ]:
        assert [offer.rstrip("=") for offer in complete(line, tmp_path)] == [wanted]
