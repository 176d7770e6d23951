"""The commands and their flags. Each command runs in the module of its name."""

import argparse

from tpc_core.api.defaults import BEST, DEFAULT_PAIRS, DEFAULT_STARTS, FORM_OF_A_PAIR
from tpc_core.chemistry.acids import LETTERS
from tpc_core.cli.tables import add_table_flags
from tpc_core.models.parameters import POLYMORPHS
from tpc_core.models.registry import MODELS
from tpc_core.models.wesdorp import PAIR_RULES
from tpc_core.paths import VERSION

HELP_ALL = "--help-all"
_SHARED = {
    "--model": {
        "action": "append",
        "metavar": "M",
        "help": f"{', '.join(MODELS)}, or a parameter file; may be repeated",
    },
    "--pairs": {"choices": PAIR_RULES, "default": DEFAULT_PAIRS, "help": "published gives the 2017 program's numbers"},
    "--letters": {"choices": LETTERS, "help": "the alphabet of letter codes: L is lauric in tpc, linoleic in common"},
    "--format": {"choices": ("table", "csv", "json"), "default": "table", "help": "of the output (default: table)"},
    "--data": {"metavar": "FILE", "help": "your own measurements (default: those on file)"},
}
_FAT_USAGE = """tpc fat FAT [FAT ...] [--blend 70,30] [--interesterify] [--fractionate CELSIUS] [--save FILE] [options]

example: tpc fat palm_oil canola_oil --blend 50,50"""
_FORMULATE_USAGE = """tpc formulate FAT [FAT ...] --target FILE [--limit FAT=10:40] [--price FAT=0.95] [options]

example: tpc formulate palm_stearin sunflower_oil --target target.csv"""


def parser(has_full_help: bool = False) -> argparse.ArgumentParser:
    """Return the parser. With `has_full_help`, its help also explains each correction of a table's reading."""
    top = argparse.ArgumentParser(prog="tpc", description="Melting points and enthalpies of triglycerides.")
    top.add_argument("--version", action="version", version=f"tpc {VERSION}")
    commands = top.add_subparsers(dest="command", required=True)

    def command(name: str, summary: str, *shared: str, usage: str | None = None) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=summary, description=summary, usage=usage, allow_abbrev=False)
        added.formatter_class = argparse.RawDescriptionHelpFormatter  # or else a flag may be broken at a hyphen
        for flag in shared:
            added.add_argument(flag, **_SHARED[flag])  # type: ignore[arg-type]
        return added

    def reads_tables(added: argparse.ArgumentParser, *prefixes: str) -> None:
        added.add_argument(HELP_ALL, action="help", help="also explain the corrections that are named below")
        for prefix in ("", *prefixes):
            add_table_flags(added, prefix, has_full_help)

    serve = command("serve", "Start the web app.")
    serve.add_argument("--host", help="address to listen on (default: localhost)")
    serve.add_argument("--port", type=int, help="default: 8501")
    serve.add_argument("--allowed-host", action="append", metavar="NAME", help="answer to it too; may be repeated")
    serve.add_argument("--base-path", help="serve under this sub-path, behind a proxy")
    serve.add_argument("--workers", type=int, metavar="N", help="processes for long work (default: the cores, up to 8)")
    serve.add_argument("--measurements", metavar="FILE", help="a lab's table, added to the shipped one for every user")
    serve.add_argument("--fats", metavar="FILE", help="a lab's shelf of fats, which every user can choose from")

    calc = command("calc", "Estimate one or more TAGs.", "--model", "--pairs", "--letters", "--format")
    calc.add_argument("tags", nargs="+", metavar="TAG", help="such as POP, 16:0/18:1/16:0 or tripalmitin")

    pair = command("pair", "The phase diagram of two pure TAGs.", "--pairs", "--letters", "--format")
    pair.add_argument("first", metavar="FIRST", help="a TAG, such as PPP")
    pair.add_argument("second", metavar="SECOND", help="the TAG whose fraction is given")
    pair.add_argument("--polymorph", choices=POLYMORPHS, default=FORM_OF_A_PAIR, help="default: %(default)s")
    pair.add_argument("--model", metavar="M", default=BEST, help="a name or a file (default: %(default)s)")

    batch = command("batch", "Estimate every TAG of a table.", "--model", "--pairs", "--letters")
    batch.add_argument("file", metavar="FILE", help="CSV, TSV, xlsx, xls or ods; - for standard input")
    batch.add_argument("-o", "--output", metavar="OUT", help="a .csv (tidy) or .xlsx (one row a TAG) file")
    reads_tables(batch)

    scoring = ("--model", "--data", "--pairs", "--letters", "--format")
    reads_tables(command("accuracy", "Score models against measurements.", *scoring))

    fit = command("fit", "Refit a model to measurements.", "--data", "--pairs", "--letters")
    fit.add_argument("family", choices=tuple(DEFAULT_STARTS))
    fit.add_argument("--start", metavar="M", help="the starting set (default: tpc-a, or configurational)")
    fit.add_argument("--unconstrained", action="store_true", help="Problem I: do not enforce α < β′ < β")
    fit.add_argument("--no-bounds", action="store_true", help="drop the paper's bounds on h, s and T∞")
    fit.add_argument("--tm-only", action="store_true", help="fit on melting points alone")
    fit.add_argument("--curated", action="store_true", help="use only the self-consistent TAGs")
    fit.add_argument("--test-fraction", type=float, default=0.0, metavar="SHARE", help="of TAGs held out (default: 0)")
    fit.add_argument("--seed", type=int, default=0, help="of that split (default: 0)")
    fit.add_argument("--prior", type=float, default=1.0, metavar="WEIGHT", help="pull to the start (default: 1)")
    fit.add_argument("--name", help="of the fitted model (default: the file's name)")
    fit.add_argument("-o", "--output", required=True, metavar="PARAMS", help="the parameter file to write")
    reads_tables(fit)

    fat = command("fat", "Solid fat content of fats, and of what is made from them.", usage=_FAT_USAGE)
    fat.add_argument("--blend", metavar="70,30", help="mix the fats in these proportions by mass")
    fat.add_argument("--hydrogenate", action="store_true", help="saturate every chain")
    fat.add_argument("--fractionate", type=float, metavar="CELSIUS", help="last, split it into olein and stearin")
    fat.add_argument("--liquid-in-cake", type=float, metavar="PERCENT", help="of the stearin's mass (default: 40)")
    fat.add_argument("--temperatures", metavar="10,20,30", help="in °C (default: every 5 from 10 to 70)")
    fat.add_argument("--indices", action="store_true", help="give the iodine value, saturates and so on, not the curve")
    fat.add_argument("--save", metavar="FILE", help="add the resulting fats to a shelf, a .json file")
    fat.add_argument("--name", help="of the result")
    fat.add_argument("--measured", metavar="FILE", help="a measured curve to compare with")
    _add_fat_flags(fat)
    reads_tables(fat, "match-", "measured-", "trials-")

    formulate = command("formulate", "Find blends that give a target curve.", usage=_FORMULATE_USAGE)
    formulate.add_argument("--target", required=True, metavar="FILE", help="temperature_c, sfc_min and sfc_max")
    formulate.add_argument("--limit", action="append", metavar="FAT=10:40", help="a fat's lowest and highest percent")
    formulate.add_argument("--price", action="append", metavar="FAT=0.95", help="every fat needs a price, or none")
    formulate.add_argument("--max-saturated", type=float, metavar="PERCENT", help="of the blend's acids, by mass")
    formulate.add_argument(
        "--composition", action="append", metavar="lauric=:5", help="limits on saturated, trans, lauric or symmetrical"
    )
    formulate.add_argument("--margin", type=float, metavar="POINTS", help="from each limit (default: up to 2)")
    formulate.add_argument("--slip-point", metavar="33:37", help="the lowest and the highest, in °C")
    formulate.add_argument("--near", action="append", metavar="FAT=60", help="the running recipe: change it least")
    _add_fat_flags(formulate)
    reads_tables(formulate, "match-", "target-", "trials-")

    calibrate = command("calibrate", "Rebuild a shipped parameter file.", "--letters")
    calibrate.add_argument("--data", metavar="FILE", help="measurements to add to the shipped ones")
    calibrate.add_argument("target", choices=("best", "configurational", "errors", "mixing"))
    calibrate.add_argument("-o", "--output", required=True, metavar="PARAMS")
    reads_tables(calibrate)
    return top


def _add_fat_flags(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "files", nargs="+", metavar="FAT", help="a built-in fat such as palm_oil, or a file: analysis, sheet or shelf"
    )
    command.add_argument("--interesterify", action="store_true", help="shuffle the acids of the result")
    command.add_argument(
        "--method", choices=("random", "sn13"), help="of interesterifying: sn13 is by a lipase (default: random)"
    )
    command.add_argument("--conversion", type=float, metavar="PERCENT", help="of interesterifying (default: 100)")
    command.add_argument("--trials", metavar="FILE", help="blends that you measured, to learn from: a sheet or a shelf")
    command.add_argument("--verbose", action="store_true", help="also give the sources and the routine notes")
    for flag in ("--format", "--letters"):
        command.add_argument(flag, **_SHARED[flag])  # type: ignore[arg-type]
    command.add_argument("--polymorph", choices=POLYMORPHS, help="for all (default: each fat's usual form)")
    command.add_argument("--basis", choices=("mass", "mole"), help="of the percentages (default: mass)")
    command.add_argument(
        "--placement",
        choices=("random", "vegetable", "lauric", "palm", "lard", "tallow", "milk", "as-written"),
        help="of the acids on the glycerol, where the table does not tell it (default: as in nature)",
    )
    command.add_argument("--match", action="append", metavar="FILE", help="curves to follow; may be repeated")
    command.add_argument("--no-match", action="store_true", help="follow no other curve: estimate from composition")
