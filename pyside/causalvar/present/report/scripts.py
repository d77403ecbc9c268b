"""A Python and an R script that each make a study again. Names appear only inside literals."""

from causalvar.present.literals import r_literal
from causalvar.study.study import Study

_PYTHON = '''\
"""Make this folder's study again, from the data in study.json, and write it to reproduced/."""

from pathlib import Path

import causalvar as cv

folder = Path(__file__).resolve().parent
saved = cv.load(folder / "study.json")
study = cv.analyze(
    saved.data,
{arguments},
)
print(study)
print(study.write(folder / "reproduced"))
'''
_R = """# Make this folder's study again, from the data in study.json, and write it to reproduced/.
# Run it with Rscript, or source it with this folder as the working directory.
library(causalvar)

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
beside <- file.path(c(dirname(gsub("~+~", " ", script, fixed = TRUE)), "."), "study.json")
folder <- dirname(beside[file.exists(beside)][1])
saved <- cv_load(file.path(folder, "study.json"))
study <- cv_analyze(
  saved,
{arguments}
)
print(study)
writeLines(cv_write(study, file.path(folder, "reproduced")))
"""


def script_files(study: Study) -> dict[str, str]:
    """``reproduce.py`` and ``reproduce.R``."""
    options = {name: value for name, value in study.options.items() if value is not None}
    python = ",\n".join(f"    {name}={value!r}" for name, value in options.items())
    r = ",\n".join(f"  {name} = {r_literal(value)}" for name, value in options.items())
    return {"reproduce.py": _PYTHON.format(arguments=python), "reproduce.R": _R.format(arguments=r)}
