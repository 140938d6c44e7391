const PRINTED_CHART_PX = 470, PRINTED_PAGE_PX = 976;
const byId = (id) => document.getElementById(id);
const element = (tag, className, textContent = "") => Object.assign(document.createElement(tag), { className, textContent });

function tileOf({ key, value, label, text, note }) {
  const tile = element("div", "tile");
  Object.assign(tile.dataset, { key, value: value ?? "" });
  tile.append(element("dt", "", label), element("dd", "figure", text), element("dd", "note", note));
  return tile;
}

function drawCharts() {
  const boxes = [...document.querySelectorAll(".chart")];
  const fit = (forPrint) => {
    for (const box of boxes) {
      const printed = box.closest(".wide") ? PRINTED_PAGE_PX : PRINTED_CHART_PX;
      const wanted = forPrint ? printed : box.clientWidth;
      if (box.layout && wanted && box.layout.width !== wanted) Plotly.relayout(box, { width: wanted });
    }
  };
  let printing = false;
  addEventListener("resize", () => printing || fit());
  addEventListener("beforeprint", () => { printing = true; fit(true); });
  addEventListener("afterprint", () => { printing = false; fit(); });
  // With no dragging, a finger on a chart scrolls the page.
  const config = { displayModeBar: false, showAxisDragHandles: false };
  return Promise.all(boxes.map((box, place) => {
    const { data: traces, layout } = data.charts[place];
    return Plotly.newPlot(box, traces, { ...layout, width: box.clientWidth, dragmode: false }, config);
  }));
}

async function startExplorer({ options, first, levels }) {
  const selects = [...document.querySelectorAll(".choices select")], seeThrough = byId("see-through");
  const drawMap = data.map && (await openMap(data.map, document.querySelector(".sheet")));
  const agreeing = (picks) => options.filter((option) => picks.every((value, i) => option.picks[i][0] === value));
  let shown = options[first], ratioAsked = null;

  function show() {
    selects.forEach((select, depth) => {
      const among = agreeing(shown.picks.slice(0, depth).map(([value]) => value));
      const picks = [...new Map(among.map((option) => option.picks[depth]))].sort(([a], [b]) => a - b);
      select.replaceChildren(...picks.map(([value, text]) => new Option(text, value)));
      select.value = shown.picks[depth][0];
    });
    // Designs differ in their number of tiles: only some have a waterway.
    byId("figures").replaceChildren(...shown.tiles.map(tileOf));
    Object.assign(byId("status"), { textContent: shown.status, className: shown.mood });
    const level = levels[shown.level];
    document.querySelectorAll("#classes b").forEach((area, place) => (area.textContent = level.areas[place]));
    byId("flooded").textContent = level.flooded.length ? `Also under water: ${level.flooded.join("; ")}` : "";
    if (drawMap) {
      byId("saddles").textContent = level.saddles;
      byId("saddles").parentElement.hidden = !data.map.pools[shown.level].saddles.length;
      drawMap(shown.level, seeThrough?.checked);
    }
  }

  selects.forEach((select, depth) => select.addEventListener("change", () => {
    const picks = selects.slice(0, depth + 1).map((each) => Number(each.value));
    // A ratio that the reader chose is kept from one height to the next.
    if (depth === 1) ratioAsked = picks[1];
    shown = (depth === 0 && ratioAsked !== null && agreeing([...picks, ratioAsked])[0]) || agreeing(picks)[0];
    show();
  }));
  seeThrough?.addEventListener("change", show);
  if (drawMap) addEventListener("resize", () => drawMarks(data.map, data.map.pools[shown.level], document.querySelector(".sheet")));
  show();
}

Promise.all([data.explorer && startExplorer(data.explorer), data.sites && startSites(data.sites, data.basin), drawCharts()]).then(() => {
  document.body.dataset.ready = "true";
});
