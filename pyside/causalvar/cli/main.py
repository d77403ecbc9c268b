"""The ``causalvar`` command. Nothing heavy is imported until a command runs."""

import atexit
import gc
import sys
import traceback
from typing import Annotated, Any

import typer

import causalvar
from causalvar.cli import options as o

FAILED_CHECK, BAD_INPUT, OWN_FAULT = 1, 2, 3

app = typer.Typer(
    help="Structural VARs whose causal order comes from the data.",
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"causalvar {causalvar.__version__}")
        raise typer.Exit


@app.callback()
def _common(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version."),
    ] = False,
) -> None:
    pass


@app.command()
def analyze(
    context: typer.Context,
    file: o.File = None,
    columns: o.Columns = None,
    exog: o.Exog = None,
    log: o.Log = None,
    diff: o.Diff = None,
    start: o.Start = None,
    end: o.End = None,
    exclude: o.Exclude = None,
    lags: o.Lags = "aic",
    trend: o.Trend = "const",
    season: o.Season = None,
    rank: o.Rank = None,
    identify: o.Identify = None,
    order: o.Order = None,
    tiers: o.Tiers = None,
    break_date: o.Break = None,
    instrument: o.Instrument = None,
    target: o.Target = None,
    no_event: o.NoEvent = "missing",
    signs: o.Signs = None,
    through: o.Through = 0,
    prior: o.Prior = None,
    volatility: o.Volatility = None,
    shock: o.Shock = None,
    size: o.Size = None,
    state: o.State = None,
    time_effects: o.TimeEffects = False,
    horizon: Annotated[
        int, typer.Option(help="The last horizon of the responses.", metavar="N")
    ] = 20,
    draws: Annotated[
        int, typer.Option(help="Bootstrap draws; 0 gives no bands.", metavar="N")
    ] = 1000,
    level: Annotated[
        float, typer.Option(help="The coverage of the outer bands.", metavar="X")
    ] = 0.95,
    cumulative: o.Cumulative = None,
    bootstrap: o.Bootstrap = "residual",
    seed: Annotated[int, typer.Option(help="The seed of all draws.", metavar="N")] = 0,
    workers: Annotated[
        int | None, typer.Option(help="Threads. By default all cores.", metavar="N")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(help="A Dask scheduler to draw on.", metavar="ADDRESS")
    ] = None,
    crosscheck: Annotated[
        bool, typer.Option("--crosscheck", help="Compare with R's vars.")
    ] = False,
    out: Annotated[
        str, typer.Option(help="The folder for the report.", metavar="DIR")
    ] = "causalvar-report",
    sheet: o.Sheet = None,
    date: o.Date = None,
    table: o.Table = None,
    frequency: o.Frequency = None,
    dayfirst: o.DayFirst = None,
    decimal: o.Decimal = None,
    separator: o.Separator = None,
    encoding: o.Encoding = None,
    fred_codes: o.FredCodes = False,
    missing: o.Missing = None,
    by: o.By = None,
    header: o.Header = None,
    origin: o.Origin = None,
) -> None:
    """Do a whole study, and write its report."""
    from causalvar.cli import commands

    raise typer.Exit(FAILED_CHECK * commands.analyze(**context.params))


@app.command()
def read(
    context: typer.Context,
    file: Annotated[str, typer.Argument(metavar="FILE", help="A table of time series.")],
    columns: o.Columns = None,
    sheet: o.Sheet = None,
    date: o.Date = None,
    table: o.Table = None,
    frequency: o.Frequency = None,
    dayfirst: o.DayFirst = None,
    decimal: o.Decimal = None,
    separator: o.Separator = None,
    encoding: o.Encoding = None,
    fred_codes: o.FredCodes = False,
    missing: o.Missing = None,
    by: o.By = None,
    header: o.Header = None,
    origin: o.Origin = None,
) -> None:
    """Print a file's table as it is understood, as CSV."""
    from causalvar.cli import commands

    commands.read(**context.params)


@app.command()
def crosscheck(
    context: typer.Context,
    file: o.File = None,
    columns: o.Columns = None,
    exog: o.Exog = None,
    log: o.Log = None,
    diff: o.Diff = None,
    start: o.Start = None,
    end: o.End = None,
    exclude: o.Exclude = None,
    lags: o.Lags = "aic",
    trend: o.Trend = "const",
    season: o.Season = None,
    rank: o.Rank = None,
    identify: o.Identify = None,
    order: o.Order = None,
    tiers: o.Tiers = None,
    break_date: o.Break = None,
    sheet: o.Sheet = None,
    date: o.Date = None,
    table: o.Table = None,
    frequency: o.Frequency = None,
    dayfirst: o.DayFirst = None,
    decimal: o.Decimal = None,
    separator: o.Separator = None,
    encoding: o.Encoding = None,
    fred_codes: o.FredCodes = False,
    missing: o.Missing = None,
    by: o.By = None,
    header: o.Header = None,
    origin: o.Origin = None,
) -> None:
    """Fit one model here and in R's vars, and compare them.

    FILE may also be a saved model or a study.json.
    """
    from causalvar.cli import commands

    raise typer.Exit(FAILED_CHECK * commands.crosscheck(**context.params))


@app.command()
def doctor() -> None:
    """Say what is installed, what is missing, and how to get it."""
    from causalvar.cli.doctor import examination

    print(examination())


@app.command("install-r")
def install_r(
    library: Annotated[
        str | None, typer.Option(help="The R library to install in.", metavar="DIR")
    ] = None,
) -> None:
    """Install the R package, set to use this Python."""
    from causalvar_r.package import install

    install(library)
    print("The R package is installed: library(causalvar)")


def main(arguments: list[str] | None = None) -> Any:
    """Run a command. Bad input ends with one plain message and status 2."""
    from causalvar.core.dialect import spoken_as
    from causalvar.core.errors import CausalVarError, collected_warnings

    if arguments is None:
        # Most objects are those of imports, and looking through them is a fifth of a short run.
        gc.set_threshold(200_000)
        atexit.register(gc.freeze)
    # A console that cannot show a name must not stop the run.
    for stream in (sys.stdout, sys.stderr):
        # A pipe or a file gets UTF-8 whatever the code page, so that a table keeps its names.
        encoding = None if stream.isatty() else "utf-8"
        getattr(stream, "reconfigure", lambda **_: None)(
            encoding=encoding, errors="backslashreplace"
        )
    try:
        # Every doubt is printed with its result.
        with collected_warnings(), spoken_as(o.as_flags):
            app(arguments, prog_name="causalvar")
    except CausalVarError as fault:
        print(f"causalvar: {o.as_flags(str(fault))}", file=sys.stderr)
        sys.exit(BAD_INPUT)
    except MemoryError:
        print(
            "causalvar: out of memory. Ask for fewer --draws, --columns or --lags.", file=sys.stderr
        )
        sys.exit(BAD_INPUT)
    except Exception:
        # Python's own status would be 1, which means that a cross-check failed.
        traceback.print_exc()
        sys.exit(OWN_FAULT)
