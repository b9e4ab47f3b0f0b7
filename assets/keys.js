// The keys of the fields and of the other controls.

export const keys = {
  fields: [
    "d",
    "gamma",
    "sigma",
    "drift",
    "x0",
    "dt",
    "T",
    "seed",
    "scheme",
    "compare",
    "milstein",
  ],
  switches: ["milstein"],
  tables: ["gamma", "sigma", "x0"],
  notInStudy: ["dt", "seed", "scheme", "compare"],
  controls: [
    "speed",
    "layout",
    "overlays",
    "schemes",
    "dts",
    "paths",
    "study_seed",
    "error",
    "ensemble",
  ],
  lab: ["dts", "paths", "study_seed", "error"],
};
