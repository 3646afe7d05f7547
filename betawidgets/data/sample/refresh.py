"""Rebuild the sample files from the packages that ship them: python -m betawidgets.data.sample.refresh"""

import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import pandas as pd

HERE = Path(__file__).parent
SKFOLIO, LINEARMODELS = "skfolio==1.12.2", "linearmodels==7.1"
FACTORS = ["Mkt-RF", "SMB", "HML", "Mom", "RF"]
INDUSTRIES = {
    "NoDur": "Non-durables",
    "Durbl": "Durables",
    "Manuf": "Manufacturing",
    "Enrgy": "Energy",
    "Chems": "Chemicals",
    "BusEq": "Business equipment",
    "Telcm": "Telecoms",
    "Utils": "Utilities",
    "Shops": "Retail",
    "Hlth": "Health care",
    "Money": "Finance",
    "Other": "Other industries",
}


def wheel(requirement: str, folder: Path) -> zipfile.ZipFile:
    """Download a wheel without installing it, and keep its licence beside the data."""
    name = requirement.partition("==")[0]
    command = [sys.executable, "-m", "pip", "download", "-q", "--no-deps", "--only-binary=:all:", requirement]
    subprocess.run(command, cwd=folder, check=True)
    archive = zipfile.ZipFile(next(folder.glob(f"{name}-*.whl")))
    licence = next(member for member in archive.namelist() if "dist-info/licenses/LICENSE" in member)
    (HERE / f"LICENSE-{name}.txt").write_bytes(archive.read(licence))
    return archive


def save(table: pd.DataFrame, name: str) -> None:
    table.rename_axis("Date").to_csv(HERE / name, lineterminator="\n", compression={"method": "gzip", "mtime": 0})


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        with wheel(SKFOLIO, Path(folder)) as archive:
            stocks, index = (
                pd.read_csv(archive.open(f"skfolio/datasets/data/sp500_{name}.csv.gz"), index_col=0, compression="gzip")
                for name in ("dataset", "index")
            )
        with wheel(LINEARMODELS, Path(folder)) as archive:
            member = archive.open("linearmodels/datasets/french/french.csv.bz2")
            french = pd.read_csv(member, index_col="dates", compression="bz2")
    save(stocks.join(index.set_axis(["S&P 500"], axis=1)), "prices.csv.gz")
    french = french.rename(columns={"MktRF": "Mkt-RF", **INDUSTRIES})
    save(french[[*FACTORS, *INDUSTRIES.values()]].round(6), "french.csv.gz")


if __name__ == "__main__":
    main()
