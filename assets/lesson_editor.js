// Write a lesson: the editor stands beside any page, and takes the page as it is set for a step.
(() => {
  const E = (window.epidash ??= {});
  const h = React.createElement;
  const PAUSE_MS = 350;
  const MOST_STEPS = 30;
  const MOST_SLIDERS = 5;
  const ONLY_HERE = "This link works only on this computer. For students, open epidash by its name on the network, or send them the file.";

  const pageOf = (step) => step.link?.split("?")[0];
  // The page as it is set, or null while it has no good result to show for that.
  const useLink = () => E.useStore((s) => (s.result.version === s.version && !s.error ? s.result.link : null));

  // A control may refuse what was typed and keep its old value, which a step would then hold unnoticed.
  const isRefused = () => [...document.querySelectorAll(".workbench [aria-invalid=true]")].some((control) => !control.closest(".writer"));
  const REFUSED = "A setting on the page is marked in red, so the page is not as you typed it. Correct that first.";

  // Takes the page as it is set: the props of a button, and what to say where it cannot.
  const useTaking = (onTake) => {
    const link = useLink();
    const hasError = E.useStore((s) => Boolean(s.error));
    const [refusedAt, refuse] = React.useState();
    const onClick = () => {
      const isBad = hasError || isRefused();
      refuse(isBad ? link : undefined);
      if (!isBad) onTake(link);
    };
    const isShown = refusedAt === link && (hasError || link);
    return [{ disabled: !link && !hasError, onClick }, isShown && h("p", { className: "error", role: "alert" }, REFUSED)];
  };

  // The server's reply for the draft. `isCurrent` is false while it is that for an earlier draft.
  const useChecked = (draft) => {
    const [checked, setChecked] = React.useState({});
    React.useEffect(() => {
      let wanted = true;
      let timer;
      const check = async () => {
        const reply = await E.post("lesson", draft);
        if (!wanted) return;
        setChecked((old) => ({ draft, error: reply.error, opened: reply.error ? old.opened : reply }));
        if (reply.error?.field === "server") timer = setTimeout(check, 10 * PAUSE_MS);
      };
      if (draft.steps.length) timer = setTimeout(check, PAUSE_MS);
      else setChecked({});
      return () => {
        wanted = false;
        clearTimeout(timer);
      };
    }, [draft]);
    return { ...checked, isCurrent: checked.draft === draft && !checked.error };
  };

  const Text = ({ label, name, holder, path = "", rows, error, onChange }) => {
    const id = `lesson-${path}${name}`;
    const message = error?.field === path + name && E.reasonOf(error);
    return h("div", { className: "field" },
      h("label", { htmlFor: id }, label),
      h(rows ? "textarea" : "input", {
        id, rows, className: "line", autoComplete: "off", value: holder[name] ?? "", "aria-invalid": Boolean(message), "aria-describedby": `${id}-help`,
        onChange: ({ target }) => onChange({ [name]: target.value }),
      }),
      h("div", { id: `${id}-help` }, message && h("p", { className: "error" }, message)));
  };

  const PlotChoice = ({ label, id, value = "", first, plots, onChange }) =>
    h("div", { className: "field" }, h("label", { htmlFor: id }, label), h(E.Select, { id, value, onChange, choices: [["", first], ...plots] }));

  const SliderChoice = ({ step, known, onChange }) => {
    E.useStore((s) => s.result);
    const panels = [step.plot, step.notice_plot].map((plot) => E.plotParts(plot ?? "").id);
    const offered = E.allSliders(panels);
    const chosen = step.sliders ?? E.slidersFor(known, panels).map(({ name }) => name);
    const listed = [
      ...offered.filter((field) => !field.idle || chosen.includes(field.name)),
      ...chosen.filter((name) => !offered.some((field) => field.name === name)).map((name) => ({ name, label: name })),
    ];
    const toggle = (name) => onChange({ sliders: chosen.includes(name) ? chosen.filter((other) => other !== name) : [...chosen, name] });
    return h("fieldset", null,
      h("legend", null, `Sliders that students get (at most ${MOST_SLIDERS})`),
      h("div", { className: "writer-sliders" },
        listed.map(({ name, label }) =>
          h("label", { key: name },
            h("input", { type: "checkbox", checked: chosen.includes(name), disabled: chosen.length >= MOST_SLIDERS && !chosen.includes(name), onChange: () => toggle(name) }),
            label))));
  };

  // One of a step's two scenarios, with the ways to look at it and to replace it.
  const ScenarioChoice = ({ legend, says, state, page, link, take, onTake, children }) => {
    const [taking, refusal] = useTaking(onTake);
    const isHere = page === E.store.spec.name;
    const show = () => (isHere ? E.undoable("Undo showing the step", () => E.change(state)) : location.assign(`${page}?${link.split("?")[1] ?? ""}`));
    return h("fieldset", null,
      h("legend", null, legend),
      h("div", { className: "help" }, says),
      h("div", { className: "actions" },
        state && h(E.Button, { label: "Show it", onClick: show }),
        onTake && h(E.Button, { label: take, ...taking }),
        children),
      refusal);
  };

  const StepForm = ({ step, index, known, error, onChange }) => {
    const path = `steps.${index}.`;
    const isHere = pageOf(step) === E.store.spec.name;
    const text = (name, label, rows) => h(Text, { name, label, rows, holder: step, path, error, onChange });
    const plot = (name, label, first) =>
      h(PlotChoice, { id: `lesson-${path}${name}`, label, first, value: step[name], plots: E.plotChoices(known?.plots ?? [], isHere), onChange: (value) => onChange({ [name]: value }) });
    const moved = isHere ? {} : { before: undefined, plot: undefined, notice_plot: undefined, sliders: undefined };
    return h("div", { className: "fields" },
      text("title", "Title of the step"),
      text("predict", "What to predict", 3),
      text("notice", "What to notice", 3),
      h(ScenarioChoice, {
        legend: "The scenario that is revealed", take: "Reveal the page as it is now",
        says: known && h(E.Givens, { page: known.pageTitle, givens: known.givens, most: 310 }),
        state: known?.after, page: known?.page, link: step.link, onTake: (link) => onChange({ ...moved, link }, "Bring back the step's scenario"),
      }),
      h(ScenarioChoice, {
        legend: "While students predict", take: "Start from the page as it is now",
        says: step.before ? "They see the scenario before the change." : "They see these settings, and empty axes. You can give them a scenario to start from.",
        state: step.before && known?.before, page: known?.page, link: step.before, onTake: isHere && ((before) => onChange({ before }, step.before && "Bring back the step's scenario")),
      }, step.before && h(E.Button, { label: "Empty axes", onClick: () => onChange({ before: undefined }, "Bring back the step's scenario") })),
      plot("plot", "Plot", "The page's first plot"),
      plot("notice_plot", "Plot for what to notice", "The same plot"),
      isHere ? h(SliderChoice, { step, known, onChange }) : h("p", { className: "help" }, "To choose its sliders, show this step's scenario first."));
  };

  const Step = ({ draft, index, checked, isOpen, open }) => {
    const { steps } = draft;
    const step = steps[index];
    const { error, opened, isCurrent } = checked;
    const number = index + 1;
    const withSteps = (next, undoLabel) => E.setDraft({ ...draft, steps: next }, undoLabel);
    const onChange = (values, undoLabel) => withSteps(steps.map((other) => (other === step ? { ...step, ...values } : other)), undoLabel);
    const tool = (label, says, disabled, onClick) => h(E.Button, { id: `lesson-${label}-${index}`, label, kind: "quiet", "aria-label": says, title: says, disabled, onClick });
    const move = (label, by) => () => {
      ReactDOM.flushSync(() => {
        withSteps(steps.map((other, i) => (i === index ? steps[index + by] : i === index + by ? step : other)));
        open((now) => (now === index ? index + by : now === index + by ? index : now));
      });
      const button = document.getElementById(`lesson-${label}-${index + by}`);
      (button.disabled ? button.parentNode.firstChild : button).focus();
    };
    const remove = () => {
      withSteps(steps.filter((other) => other !== step), `Bring back step ${number}`);
      open((now) => (now === index ? -1 : now > index ? now - 1 : now));
    };
    const known = opened?.steps[index]?.page === pageOf(step) ? opened.steps[index] : null;
    const [, faulty, part] = error?.field.split(".") ?? [];
    const isAtField = isOpen && ["title", "predict", "notice"].includes(part);
    return h("li", { className: "writer-step" },
      h("div", { className: "writer-step-head" },
        h("button", { type: "button", "aria-expanded": isOpen, onClick: () => open(isOpen ? -1 : index) }, `${number}. ${step.title || step.predict || "A new step"}`),
        tool("▶", `Play from step ${number}`, !isCurrent, () => E.playWritten(opened, number)),
        tool("↑", `Move step ${number} up`, index === 0, move("↑", -1)),
        tool("↓", `Move step ${number} down`, number === steps.length, move("↓", 1)),
        tool("×", `Remove step ${number}`, false, remove)),
      faulty === String(index) && !isAtField && h("p", { className: "error" }, E.reasonOf(error)),
      isOpen && step.link === steps[index - 1]?.link && h("p", { className: "warning" }, `This step reveals the same scenario as step ${index}.`),
      isOpen && h(StepForm, { step, index, known, error, onChange }));
  };

  const HandOn = ({ draft, checked: { opened, error, isCurrent }, children }) => {
    const [message, say] = React.useState(null);
    React.useEffect(() => say(null), [draft]);
    const copy = async () => {
      const address = E.absolute(opened.link);
      try {
        await navigator.clipboard.writeText(address);
        say("The lesson's link is copied. It holds the whole lesson, answers included.");
      } catch {
        // Browsers keep the clipboard from plain http.
        say(h("label", null, "Copy this link:", h("input", { className: "line", readOnly: true, autoFocus: true, value: address, onFocus: ({ target }) => target.select() })));
      }
    };
    const button = (label, onClick) => h(E.Button, { label, onClick, disabled: !isCurrent });
    return h("div", { className: "writer-foot" },
      children,
      h("div", { className: "actions" },
        button("Play it", () => E.playWritten(opened)),
        button("Copy its link", copy),
        button("Save it", () => E.saveLesson(opened.lesson)),
        button("Worksheet", () => E.showSheet({ opened, answers: false }))),
      h("div", { role: "status" }, error ? h("p", { className: "error" }, E.reasonOf(error)) : null, message && h("div", { className: "notice" }, h("div", null, message, E.isOnlyHere() && h("p", null, ONLY_HERE)))));
  };

  const Sources = ({ draft }) => {
    const [refusal, refuse] = React.useState("");
    React.useEffect(() => refuse(""), [draft]);
    return h("div", null,
      h("div", { className: "actions" },
        h(E.Button, { label: "Open a file…", onClick: () => E.pickLesson(({ lesson }) => E.setDraft(lesson, "Bring back the last lesson"), refuse) }),
        draft.steps.length > 0 && h(E.Button, { label: "Start anew", onClick: E.clearDraft })),
      h("p", { className: "error", role: "alert" }, refusal));
  };

  E.LessonEditor = () => {
    const draft = E.useDraft();
    const checked = useChecked(draft);
    const [oldDraft, isLost, hasUpload] = ["oldDraft", "draftIsLost", "extra"].map((key) => E.useStore((s) => s[key]));
    const [openStep, open] = React.useState(() => E.session.get("writing.step") ?? -1);
    React.useEffect(() => E.session.set("writing.step", openStep), [openStep]);
    const { steps } = draft;
    const [adding, refusal] = useTaking((link) => {
      ReactDOM.flushSync(() => {
        E.setDraft({ ...draft, steps: [...steps, { link }] });
        open(steps.length);
      });
      document.getElementById(`lesson-steps.${steps.length}.title`).focus();
    });
    const text = (name, label, rows) => h(Text, { name, label, rows, holder: draft, error: checked.error, onChange: (values) => E.setDraft({ ...draft, ...values }) });
    return h("section", { className: "writer card", "aria-label": "Write a lesson" },
      h("header", null, h("h2", null, "Write a lesson"), h(E.Button, { label: "Close", kind: "quiet", onClick: () => E.showEditor(false) })),
      h("p", { className: isLost ? "error" : "help" },
        isLost ? "This browser allows no storage, so the draft is lost with this page. Save its file." : "Set any page as you want it, then add it as a step. The draft stays in this browser."),
      h(Sources, { draft }),
      text("title", "Title of the lesson"),
      text("aim", "Aim", 2),
      steps.length > 0 && h("ol", null, steps.map((_, index) => h(Step, { key: index, draft, index, checked, isOpen: index === openStep, open }))),
      hasUpload && h("p", { className: "warning" }, "A step does not hold the file that you uploaded, so students will not see its counts."),
      h(HandOn, { draft, checked },
        h("div", { className: "actions" },
          h(E.Button, { label: steps.length < MOST_STEPS ? "Add this page as a step" : `At most ${MOST_STEPS} steps`, kind: "primary", ...adding, disabled: adding.disabled || steps.length >= MOST_STEPS }),
          oldDraft && h(E.Button, { label: oldDraft.label, onClick: () => E.setDraft(oldDraft.draft) })),
        refusal));
  };
})();
