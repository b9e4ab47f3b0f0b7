"""Finds the packages. pyproject.toml cannot both find them and rename them."""

from setuptools import find_namespace_packages, setup

# The wheel installs no name as generic as `components` or `assets`.
FOLDERS = {
    "ncps_core": "ncps_core",
    "ncps_dashboard": "components",
    "ncps_dashboard.assets": "assets",
    "ncps_dashboard.docs": "docs",
}

setup(
    py_modules=["_ncps_launch"],
    package_dir=FOLDERS,
    packages=[
        f"{package}.{inner}".rstrip(".")
        for package, folder in FOLDERS.items()
        for inner in ["", *find_namespace_packages(folder, exclude=["*__pycache__"])]
    ],
    package_data={"": ["*.*"]},
)
