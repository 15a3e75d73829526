// Tells the Breaks page how wide its chart is, and which date was clicked on the chart or in the table.
// Streamlit's own selection cannot tell a click from the first half of a double-click, which only undoes a zoom.
const CHART = ".st-key-breaks-chart .js-plotly-plot", ROW = ".st-key-date-rows tbody tr";
const DOUBLE_CLICK_MS = 400, MARGIN_PIXELS = 100;

export default function ({data, setStateValue, setTriggerValue}) {
  let pressedAt = -Infinity, second = false, waiting, reported = data.pixels;

  function clicked({points: [point], event}) {
    const chart = document.querySelector(CHART);
    if (second || !chart || event?.button) return;
    const [first, last] = chart.layout.xaxis.range.map(end => Date.parse(String(end).slice(0, 10)));
    const daysPerPixel = (last - first) / 864e5 / Math.max(chart.clientWidth - MARGIN_PIXELS, 1);
    const click = {date: String(point.x).slice(0, 10), days_per_pixel: daysPerPixel, trace: point.data.name};
    clearTimeout(waiting);
    waiting = setTimeout(() => setTriggerValue("click", click), DOUBLE_CLICK_MS);
  }

  function pressed(event) {
    const chart = event.target.closest?.(CHART);
    if (!chart) return;
    second = event.timeStamp - pressedAt < DOUBLE_CLICK_MS;
    pressedAt = event.timeStamp;
    if (second) clearTimeout(waiting);
    // The chart may have been drawn anew since the last press.
    chart.removeListener?.("plotly_click", clicked);
    chart.on?.("plotly_click", clicked);
  }

  function rowClicked(event) {
    const row = event.target.closest?.(ROW);
    if (row && getSelection().isCollapsed) setTriggerValue("click", {date: row.cells[0].firstChild.textContent});
  }

  const observer = new ResizeObserver(([{contentRect: {width}}]) => {
    const pixels = data.widths.findLast(each => each <= width - MARGIN_PIXELS) ?? data.widths[0];
    if (width && pixels !== reported) setStateValue("pixels", reported = pixels);
  });
  observer.observe(document.querySelector('[data-testid="stMainBlockContainer"]') ?? document.body);
  // This function runs again whenever its data changes, and only its latest listeners may stay.
  window.eigenbreakClicks?.();
  const listening = new AbortController();
  document.addEventListener("pointerdown", pressed, {capture: true, signal: listening.signal});
  document.addEventListener("click", rowClicked, {signal: listening.signal});
  return window.eigenbreakClicks = () => {
    listening.abort();
    observer.disconnect();
    document.querySelector(CHART)?.removeListener?.("plotly_click", clicked);
  };
}
