import js from "@eslint/js";
import globals from "globals";

// These are older than the linter.
const UNLINTED = [
  "address", "controls", "form", "inputs", "lanes", "lesson", "panel",
  "pins", "plot", "plot_export", "store", "text", "toolbar", "upload",
];

export default [
  { ignores: UNLINTED.map((name) => `assets/${name}.js`) },
  {
    files: ["assets/**/*.js"],
    languageOptions: {
      ecmaVersion: 2022,
      sourceType: "script",
      globals: { ...globals.browser, React: "readonly", ReactDOM: "readonly", Plotly: "readonly" },
    },
    rules: {
      ...js.configs.recommended.rules,
      "no-restricted-properties": [
        "error",
        ...["AbortSignal.timeout", "AbortSignal.any", "Object.groupBy", "Map.groupBy", "Promise.withResolvers"]
          .map((name) => name.split("."))
          .map(([object, property]) => ({ object, property, message: "Safari 15 lacks it." })),
        ...["toSorted", "toReversed", "toSpliced"].map((property) => ({ property, message: "Safari 15 lacks it." })),
      ],
    },
  },
];
