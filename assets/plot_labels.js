// Moves the entries of a plot's legend to the lines and points that they name, where there is room.
//
// What is drawn is marked on a coarse grid, with one bit for each entry. A label takes the first free place: at its
// line's end, at its peak, along it, or further off at the end of a leader. Entries that find none stay in the legend.
(() => {
  const E = (window.epidash ??= {});
  const CELL = 3;
  const SOLID = 1 << 30; // Words, and whatever has no entry.
  const GAP = 4;
  // Pixels from other lines. Closer than `CLEAR`, only its colour tells whose label it is.
  const [WIDE, CLEAR, TIGHT] = [16, 7, 2];
  const PLACES_ALONG = 14;
  const MOST_COVERED = 0.13; // Of the plot's area.
  // Where a label lies from its anchor, in its own widths and heights.
  const SIDES = [[-1, -1], [0, -1], [-0.5, -1], [0, -0.5], [-1, -0.5], [-1, 0], [0, 0], [-0.5, 0]];
  const PEAK_SIDES = [2, 1, 0, 3, 4, 6, 5, 7].map((index) => SIDES[index]);

  const LEADERS = [20, 36, 56, 84, 120].flatMap((length) => [[0.8, -0.6], [-0.8, -0.6], [1, 0], [0.8, 0.6]].map(([dx, dy]) => ({ dx, dy, length })));

  let ruler;
  const widthOf = (text, font) => {
    ruler ??= document.createElement("canvas").getContext("2d");
    ruler.font = font;
    return ruler.measureText(text).width;
  };

  // The line's colour, darkened until it can be read as text.
  const inkOf = (colour) => {
    const match = /^#(..)(..)(..)$|^rgba?\((\d+), ?(\d+), ?(\d+)/.exec(colour);
    if (!match) return "";
    let rgb = match[1] ? match.slice(1, 4).map((part) => parseInt(part, 16)) : match.slice(4).map(Number);
    const luminance = () => [0.2126, 0.7152, 0.0722].reduce((sum, weight, i) => sum + weight * (rgb[i] / 255) ** 2.2, 0);
    while (luminance() > 0.13) rgb = rgb.map((part) => part * 0.95);
    return `rgb(${rgb.map(Math.round)})`;
  };

  const newGrid = (width, height) => {
    const [columns, rows] = [width, height].map((length) => Math.ceil(length / CELL) + 1);
    const cells = new Int32Array(columns * rows);
    const visit = ({ left, top, right, bottom }, pad, bits) => {
      const [first, last] = [Math.max(0, ((left - pad) / CELL) | 0), Math.min(columns - 1, ((right + pad) / CELL) | 0)];
      let found = 0;
      for (let row = Math.max(0, ((top - pad) / CELL) | 0); row < rows && row * CELL <= bottom + pad; row++) {
        for (let cell = row * columns + first; cell <= row * columns + last; cell++) found |= cells[cell] |= bits;
      }
      return found;
    };
    return {
      dot: (x, y, bits) => (cells[((y / CELL) | 0) * columns + ((x / CELL) | 0)] |= bits),
      fill: (box, bits) => visit(box, 0, bits),
      read: (box, pad = 0) => visit(box, pad, 0),
    };
  };

  const around = ({ x, y }, radius) => ({ left: x - radius, right: x + radius, top: y - radius, bottom: y + radius });

  // The lines and markers in view, as {group, frame, path} or {group, frame, path, radius}.
  const marksOf = (div) => {
    const { xaxis, _size: size } = div._fullLayout;
    const marks = [];
    for (const trace of div._fullData) {
      const group = trace.legendgroup;
      if (trace.visible !== true || trace.type !== "scatter" || trace.mode === "none") continue;
      const { frame, xs, ys } = E.tracePixels(div, trace);
      if (trace.mode === "markers") {
        const path = Array.from(xs, (x, i) => ({ x, y: ys[i] })).filter(({ x, y }) => E.inFrame(frame, x, y));
        marks.push({ group, frame, path, radius: trace.marker.size / 2 });
      } else if (trace.line.width > 1 || div.data[trace.index].name) {
        marks.push({ group, frame, path: E.walkLine(frame, xs, ys, CELL, trace.line.shape === "hv").flat() });
      }
    }
    for (const shape of div.layout.shapes ?? []) {
      if (shape.type !== "line" || shape.visible === false) continue;
      const level = shape.xref === "paper";
      const yaxis = div._fullLayout[shape.yref.replace("y", "yaxis")];
      const frame = level ? E.frameOf(xaxis, yaxis) : { left: size.l, right: size.l + size.w, top: size.t, bottom: size.t + size.h };
      const at = level ? yaxis._offset + yaxis.d2p(shape.y0) : xaxis._offset + xaxis.d2p(shape.x0);
      const [xs, ys] = level ? [[frame.left, frame.right], [at, at]] : [[at, at], [frame.bottom, frame.top]];
      marks.push({ group: shape.legendgroup, frame, path: E.walkLine(frame, xs, ys, CELL).flat(), rule: true });
    }
    return marks.filter(({ path }) => path.length);
  };

  const anchorsOf = ({ path, frame, radius, rule }) => {
    if (radius) return [0, 7].map((further) => ({ ...path[0], name: `point ${further}`, sides: PEAK_SIDES, further, best: !further }));
    // An epidemic ends on the axis, with every other curve, so a label there would name none of them.
    const raised = rule ? path : path.filter(({ y }) => frame.bottom - y > 0.045 * (frame.bottom - frame.top));
    const usable = raised.length ? raised : path;
    const [last, ...rest] = Array.from({ length: PLACES_ALONG + 1 }, (_, name) => ({ ...usable[Math.round((usable.length - 1) * (1 - name / PLACES_ALONG))], name }));
    const peak = { ...path.reduce((best, point) => (point.y < best.y ? point : best)), name: "peak", sides: PEAK_SIDES, best: true };
    if (rule) return [{ ...last, best: true }, ...rest];
    return usable.at(-1) === path.at(-1) ? [{ ...last, best: true }, peak, ...rest] : [peak, ...rest.reverse(), last];
  };

  const findPlace = (grid, mark, bit, [width, height], least, last) => {
    const { frame, radius = 0 } = mark;
    const anchors = anchorsOf(mark).filter((anchor) => radius || !(grid.read(around(anchor, 1)) & ~bit & ~SOLID));
    const places = anchors.flatMap((anchor) =>
      (anchor.sides ?? SIDES).map((side) => {
        const gap = GAP + radius + (radius || side.includes(-0.5) ? 2 : 0) + (anchor.further ?? 0);
        const [left, top] = [anchor.x + side[0] * width + (2 * side[0] + 1) * gap, anchor.y + side[1] * height + (2 * side[1] + 1) * gap];
        return { left, top, right: left + width, bottom: top + height, name: `${anchor.name} ${side}`, best: anchor.best };
      }));
    const isFree = (box, clearance) =>
      box.left >= frame.left && box.right <= frame.right + 8 && box.top >= frame.top - height - 4 && box.bottom <= frame.bottom &&
      !grid.read(box) && !(grid.read(box, clearance) & ~bit & (clearance > TIGHT ? -1 : ~SOLID));
    // During a drag a label keeps its place while it can.
    let found = places.find((box) => box.name === last && isFree(box, least));
    found ??= places.find((box) => box.best && isFree(box, CLEAR));
    for (const clearance of radius ? [least] : [WIDE, CLEAR, least]) found ??= places.find((box) => isFree(box, clearance));
    if (found || radius) return found;

    const led = LEADERS.flatMap(({ dx, dy, length }) =>
      anchors.map(({ x, y }) => {
        const [left, top] = [x + dx * length - (dx < 0 ? width : 0), y + dy * length - height / 2];
        return { left, top, right: left + width, bottom: top + height, name: "led", leader: { x, y, dx, dy, length } };
      }));
    return led.find((box) => isFree(box, CLEAR) && alongLeader(box.leader).every((spot) => !(grid.read(spot) & SOLID)));
  };

  const alongLeader = ({ x, y, dx, dy, length }) =>
    Array.from({ length: length / 4 }, (_, i) => around({ x: x + 4 * i * dx, y: y + 4 * i * dy }, 1));

  const leaderStyle = ({ dx, dy, length }) => `--from: ${dx < 0 ? 100 : 0}%; --length: ${length}px; --angle: ${Math.atan2(-dy, -dx)}rad`;

  // `afresh` forgets where the labels were.
  E.placeLabels = (div, afresh) => {
    const figure = div.closest(".figure");
    const legend = figure.querySelector(":scope > .legend");
    const { width, height, font, xaxis, _size: size } = div._fullLayout;
    const entries = div.layout.meta.legend ?? [];
    const marks = xaxis && div._fullData.every(({ type }) => type !== "bar") ? marksOf(div) : [];
    const bitOf = (group) => {
      const index = entries.findIndex((entry) => entry.group === group);
      return index < 0 || index >= 30 ? SOLID : 1 << index;
    };

    const grid = newGrid(width, height);
    for (const { group, path, radius } of marks) {
      const bit = bitOf(group);
      path.forEach((point) => (radius ? grid.fill(around(point, radius), bit) : grid.dot(point.x, point.y, bit)));
    }
    const corner = div.getBoundingClientRect();
    for (const part of div.parentNode.querySelectorAll(".annotation, .handle, .handle span, .axis-title, .unzoom")) {
      const { left, right, top, bottom } = part.getBoundingClientRect();
      const inset = part.matches(".handle") ? 6 : 0;
      grid.fill({ left: left - corner.left + inset, right: right - corner.left - inset, top: top - corner.top, bottom: bottom - corner.top }, SOLID);
    }
    const origin = (legend.offsetParent ?? figure).getBoundingClientRect(); // A page may dissolve the figure into its panel.
    const tall = afresh ? 0 : legend.offsetHeight;

    let room = MOST_COVERED * size.w * size.h;
    const rank = ({ kind }) => (kind === "line" ? 0 : 1);
    for (const entry of [...entries].sort((a, b) => rank(a) - rank(b))) {
      const button = legend.children[entries.indexOf(entry)];
      if (!button) continue;
      const own = marks.filter(({ group, radius }) => group === entry.group && Boolean(radius) === (entry.kind !== "line"));
      // One label cannot name several markers.
      const fits = entry.kind === "line" || (entry.kind !== "area" && own.length === 1 && own[0].path.length === 1);
      const twin = entry.kind === "line" && entries.some((other) => other !== entry && other.kind === "line" && other.colour === entry.colour);
      const box = [widthOf(button.textContent, `600 ${font.size}px ${font.family}`) + 4, font.size * 1.2];
      let place;
      if (fits && box[0] < 0.62 * size.w && box[0] * box[1] < room) {
        for (const mark of own) place ??= findPlace(grid, mark, bitOf(entry.group), box, twin ? CLEAR : TIGHT, afresh ? null : button.dataset.place);
      }
      if (place) {
        grid.fill(place, SOLID);
        if (place.leader) alongLeader(place.leader).forEach((spot) => grid.fill(spot, SOLID));
        room -= box[0] * box[1];
        button.dataset.place = place.name;
        const [x, y] = [place.left + corner.left - origin.left, place.top + corner.top - origin.top].map(Math.round);
        button.style.cssText = `translate: ${x}px ${y}px; font-size: ${font.size}px; color: ${inkOf(entry.colour)};
          ${place.leader ? `width: ${box[0]}px; ${leaderStyle(place.leader)}` : ""}`;
      } else {
        delete button.dataset.place;
        button.style.cssText = "";
      }
    }
    legend.style.minHeight = `${tall}px`; // What lies below does not jump back and forth during a drag.
  };

  // Labels lie above the plot, so those in a tooltip's way step aside.
  E.clearTooltip = (div) => {
    const tip = div.querySelector(".hoverlayer").getBoundingClientRect();
    for (const button of div.closest(".figure").querySelectorAll("[data-place]")) {
      const box = button.getBoundingClientRect();
      button.style.opacity = tip.width && box.left < tip.right && box.right > tip.left && box.top < tip.bottom && box.bottom > tip.top ? 0 : "";
    }
  };
})();
