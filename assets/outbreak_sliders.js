// The sliders of /outbreak that a teacher can hand to students.
(() => {
  const E = (window.epidash ??= {});
  const O = (E.outbreak ??= {});
  const MAIN = { contacts: "cut", trigger: "cut", isolate: "found_symptomatic", vaccinate: "doses_per_day", beds: "beds" };

  const ofMeasure = (measure, option, index, { chosen, options }) => {
    const path = `options.${option}.measures.${index}`;
    const { letter } = E.store.spec.data.marks[option + 1];
    const owner = options[option].measures.length > 1 ? `${letter}${index + 1}` : letter;
    const main = index === 0 && option + 1 === (chosen || 1);
    const own = O.declared(`options.${option}.measures`).row.filter(({ when }) => when.kind?.includes(measure.kind));
    return [
      {
        ...O.declared(`${path}.start`), name: `${path}.start`, label: `${owner}: Start`, main, value: measure.start,
        set: (day) => Number.isFinite(Number(day)) && O.setMeasure(option, index, O.moved(measure, Number(day))),
      },
      { ...O.declared(`${path}.end`), name: `${path}.end`, label: `${owner}: End` },
      ...own.map((field) => ({ ...field, when: {}, name: `${path}.${field.name}`, label: `${owner}: ${field.label}`, main: main && field.name === MAIN[measure.kind] })),
    ];
  };

  (E.leadOf ??= {}).outbreak = "odds";

  (E.slidersOf ??= {}).outbreak = (params) => [
    ...params.options.flatMap(({ measures }, option) => measures.flatMap((measure, index) => ofMeasure(measure, option, index, params))),
    ...E.store.spec.fields
      .filter(({ kind, name }) => kind === "number" && !(name === "r0" && params.doubling_days !== null))
      .map((field) => ({ ...field, main: ["r0", "immune_share"].includes(field.name) })),
  ];
})();
