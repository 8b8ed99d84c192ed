// Pinned scenarios, kept in this browser as {version: 1, pins: [{name, link}]}. Each link has its own version.
(() => {
  const E = (window.epidash ??= {});
  const h = React.createElement;
  const KEY = "epidash.pins";
  const COMPARES_PINS = "compares-pins";

  E.loadPins = () => {
    try {
      const { pins } = JSON.parse(localStorage.getItem(KEY));
      return pins
        .filter((pin) => typeof pin?.name === "string" && typeof pin.link === "string")
        .map(({ name, link }) => ({ name, link }))
        .slice(0, 8);
    } catch {
      return []; // Nothing is saved yet, or the browser allows no storage.
    }
  };

  // Returns whether they will outlast this page.
  E.savePins = (pins) => {
    E.change({ pins }, "pins");
    // The menu would lead back to a comparison of the old pins.
    if (E.session.get(COMPARES_PINS)) E.keepLink("compare", null);
    try {
      localStorage.setItem(KEY, JSON.stringify({ version: 1, pins }));
      return true;
    } catch {
      return false;
    }
  };

  addEventListener("storage", ({ key }) => key === KEY && E.store.spec && E.change({ pins: E.loadPins() }, "pins"));

  E.PinMenu = () => {
    const pins = E.useStore((s) => s.pins);
    const suggested = E.useStore((s) => s.view.name);
    const ready = E.useStore((s) => s.result.version === s.version);
    const [name, setName] = React.useState("");
    const [message, setMessage] = React.useState("");
    const { maxPins } = E.store.spec;
    const free = [...Array(maxPins + 1).keys()].map((n) => `Scenario ${n + 1}`).find((text) => pins.every((pin) => pin.name !== text));
    const submit = (event) => {
      event.preventDefault();
      const pin = { name: name.trim() || suggested || free, link: E.store.result.scenarioLink };
      if (pins.length >= maxPins) return setMessage(`You can pin ${maxPins} scenarios. Remove one first.`);
      if (pins.some((other) => other.name === pin.name)) return setMessage("A pinned scenario has that name already.");
      if (!E.savePins([...pins, pin])) return setMessage("Pinned for this page only: the browser allows no storage.");
      event.target.closest("details").open = false;
      setName("");
      return setMessage("");
    };
    return h("details", { className: "menu", onToggle: ({ target }) => target.open && target.querySelector("input").focus() },
      h("summary", null, pins.length ? `Pin (${pins.length})` : "Pin"),
      h("form", { className: "links sheet", onSubmit: submit },
        h("label", { htmlFor: "pin-name" }, "Keep this scenario on the plot as"),
        h("input", { id: "pin-name", className: "line", maxLength: 60, placeholder: suggested || free, value: name, onChange: ({ target }) => setName(target.value) }),
        h("p", { className: "error", role: "alert" }, message),
        h(E.Button, { type: "submit", label: "Pin this scenario", kind: "primary", disabled: !ready }),
        h(Chips, { pins })));
  };

  const Chip = ({ label, action, onRemove }) =>
    h("span", { className: "chip" }, h("span", null, label), h("button", { type: "button", "aria-label": action, onClick: onRemove }, "×"));

  const Chips = ({ pins }) =>
    pins.map((pin, key) =>
      h(Chip, { key, label: pin.name, action: `Unpin ${pin.name}`, onRemove: () => E.savePins(E.store.pins.filter((other) => other !== pin)) }));

  // What else is on the plot, with the means to take it off.
  E.Compared = () => {
    const { spec } = E.store;
    const pins = E.useStore((s) => s.pins);
    const example = E.useStore((s) => spec.presets.find(({ key }) => key === s.view.overlay));
    if (!spec.isModel || (!example && !pins.length)) return null;
    return h("div", { className: "compared" },
      example && h(Chip, { label: `Example: ${E.bare(example.label)}`, action: "Remove the example's runs", onRemove: () => E.setView({ overlay: "" }) }),
      h(Chips, { pins: pins.filter((pin) => pin.link.startsWith(`${spec.name}?`)) }),
      pins.length > 0 && h("a", { href: "compare" }, `Compare pinned scenarios (${pins.length})`));
  };

  // On /compare: a link with no scenarios of its own shows the pinned ones.
  E.UsePins = () => {
    const pins = E.useStore((s) => s.pins);
    const differ = E.useStore((s) => JSON.stringify(s.params.scenarios) !== JSON.stringify(s.pins));
    const show = () => E.setParams({ scenarios: pins, baseline: 1 });
    React.useEffect(() => {
      if (pins.length && !E.store.params.scenarios.length) show();
    }, []);
    React.useEffect(() => E.session.set(COMPARES_PINS, !differ), [differ]);
    return differ && pins.length > 0 && h("div", { className: "actions" }, h(E.Button, { label: `Show my pinned scenarios (${pins.length})`, onClick: show }));
  };
})();
