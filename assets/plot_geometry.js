// Where things are on a drawn plot, in pixels from its corner. Plotly has no public way between pixels and data.
(() => {
  const E = (window.epidash ??= {});

  E.frameOf = (xaxis, yaxis) => ({
    left: xaxis._offset, right: xaxis._offset + xaxis._length, width: xaxis._length,
    top: yaxis._offset, bottom: yaxis._offset + yaxis._length, height: yaxis._length,
  });

  E.inFrame = ({ left, right, top, bottom }, x, y) => x >= left - 1 && x <= right + 1 && y >= top - 1 && y <= bottom + 1;

  // One row's frame, with the ways between pixels and the model's units.
  E.plotFrame = (div, row = 0) => {
    const { xaxis, [row ? `yaxis${row + 1}` : "yaxis"]: yaxis } = div._fullLayout;
    const { 0: across, [row + 1]: up } = div.layout.meta.axes;
    const toPixel = (axis, { offset, scale }) => (value) => axis._offset + axis.c2p(offset + scale * value);
    const toValue = (axis, { offset, scale }) => (pixel) => (axis.p2c(pixel - axis._offset) - offset) / scale;
    return { ...E.frameOf(xaxis, yaxis), x: toPixel(xaxis, across), y: toPixel(yaxis, up), xAt: toValue(xaxis, across), yAt: toValue(yaxis, up) };
  };

  const pixels = (axis, values = []) => {
    const [start, slope, log] = [axis._offset + axis._b, axis._m, axis.type === "log"];
    const found = new Float64Array(values.length);
    for (let i = 0; i < values.length; i++) found[i] = start + slope * (log ? Math.log10(values[i]) : values[i]);
    return found;
  };

  // The points of one of `div._fullData`.
  E.tracePixels = (div, trace) => {
    const { xaxis, [trace.yaxis.replace("y", "yaxis")]: yaxis } = div._fullLayout;
    return { frame: E.frameOf(xaxis, yaxis), xs: pixels(xaxis, trace.x), ys: pixels(yaxis, trace.y) };
  };

  // The parts of a line that are in view, each as points `pace` pixels apart. `steps` goes across and then up.
  E.walkLine = (frame, xs, ys, pace, steps = false) => {
    const pieces = [[]];
    const lift = () => pieces.at(-1).length && pieces.push([]);
    let ahead = 0;
    const walk = (x, y, dx, dy) => {
      // Zoomed in, a segment can be millions of pixels long, so it is cut to the frame first.
      let [from, to] = [0, 1];
      for (const [start, change, low, high] of [[x, dx, frame.left - 1, frame.right + 1], [y, dy, frame.top - 1, frame.bottom + 1]]) {
        const [a, b] = [(low - start) / change, (high - start) / change];
        [from, to] = [Math.max(from, Math.min(a, b)), Math.min(to, Math.max(a, b))];
      }
      if (!(from <= to)) return lift();
      const length = Math.sqrt(dx * dx + dy * dy);
      for (ahead += from * length; ahead < to * length; ahead += pace) pieces.at(-1).push({ x: x + (dx * ahead) / length, y: y + (dy * ahead) / length });
      ahead -= to * length;
      return to < 1 && lift();
    };
    let last = 0;
    for (let i = 1; i < xs.length; i++) {
      const [dx, dy] = [xs[i] - xs[last], ys[i] - ys[last]];
      if (Math.abs(dx) + Math.abs(dy) < pace && i < xs.length - 1) continue;
      if (!Number.isFinite(dx + dy)) lift();
      else if (steps) walk(xs[last], ys[last], dx, 0), walk(xs[i], ys[last], 0, dy);
      else walk(xs[last], ys[last], dx, dy);
      last = i;
    }
    return pieces.filter((piece) => piece.length);
  };
})();
