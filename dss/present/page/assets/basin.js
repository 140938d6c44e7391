const CLOSEST_PX = 16, DRAG_PX = 4, MARGIN_PX = 14, LEAST_VIEW_M = 6000;

async function shadedTerrain({ shade, width, height }) {
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  const context = canvas.getContext("2d"), image = context.createImageData(width, height);
  new Uint8Array(await inflate(shade)).forEach((value, i) => {
    // Paler than the pool's map, so that the schemes stand out.
    image.data.fill(70 + 185 * LIGHT[value], 4 * i, 4 * i + 3);
    image.data[4 * i + 3] = value ? 255 : 0;
  });
  context.putImageData(image, 0, 0);
  return canvas.toDataURL();
}

/** Returns each scheme's badge, and a function that marks one scheme. `choose` takes a scheme's place. */
async function openBasin(basin, cards, choose) {
  const svg = document.querySelector("#basin .view svg"), ground = addShape(svg, "g", { class: "ground" });
  addShape(ground, "image", { href: await shadedTerrain(basin), width: basin.width, height: basin.height });
  basin.rivers.forEach((d, size) => addShape(ground, "path", { d, class: "river", "stroke-width": 0.7 + 0.6 * size }));
  const [houses, badges, furniture] = ["", "", "furniture"].map((name) => addShape(svg, "g", { class: name }));
  const drawn = basin.schemes.map((scheme, place) => {
    const kind = `${scheme.chosen ? "chosen" : "spare"}${scheme.incomplete ? " incomplete" : ""}`;
    const works = addShape(ground, "g", { class: `works ${kind}` }), house = addShape(houses, "g", { class: `works ${kind}` });
    addShape(works, "path", { d: scheme.pool, class: "pool" });
    if (scheme.bypassed) {
      addShape(works, "path", { d: scheme.bypassed, class: "bypassed" });
      addShape(works, "path", { d: `M${scheme.dam} ${scheme.powerhouse}`, class: "waterway" });
      addShape(house, "rect", { x: -3, y: -3, width: 6, height: 6, class: "powerhouse" });
    }
    addShape(works, "path", { d: scheme.axis, class: "axis" });
    const badge = addShape(badges, "g", { class: `site ${kind}`, role: "button", "data-site": place + 1 });
    // The best are drawn last, over the others.
    badges.prepend(badge);
    addShape(badge, "title", {}, `${cards[place].title}. ${cards[place].standing}`);
    addShape(badge, "circle", { r: 15, class: "ring" });
    if (scheme.incomplete) addShape(badge, "path", { d: "M0,-12 12,0 0,12 -12,0z", class: "badge" });
    else addShape(badge, "circle", { r: 9, class: "badge" });
    addShape(badge, "text", { y: 3.5, "font-size": place < 99 ? 10 : 7.5 }, place + 1);
    for (const part of [works, house, badge]) part.addEventListener("click", () => dragged || choose(place, badge));
    return { scheme, works, house, badge };
  });

  const whole = () => Math.min((svg.clientWidth - 2 * MARGIN_PX) / basin.width, (svg.clientHeight - 2 * MARGIN_PX) / basin.height);
  let middle = [basin.width / 2, basin.height / 2], zoom = 1, shown = drawn[0], dragged = false;
  const onScreen = (at) => [svg.clientWidth, svg.clientHeight].map((size, i) => size / 2 + (at[i] - middle[i]) * zoom * whole());

  function draw() {
    const [width, height] = [svg.clientWidth, svg.clientHeight];
    if (whole() <= 0) return;
    zoom = Math.max(1, Math.min(zoom, CLOSEST_PX / whole()));
    const scale = zoom * whole();
    middle = [[basin.width, width], [basin.height, height]].map(([size, room], i) => {
      const half = Math.min((room - (zoom > 1 ? 6 : 2) * MARGIN_PX) / scale, size) / 2;
      return Math.min(Math.max(middle[i], half), size - half);
    });
    svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
    svg.classList.toggle("zoomed", zoom > 1);
    ground.setAttribute("transform", `translate(${onScreen([0, 0])}) scale(${scale})`);
    // A badge that would cover a better one shrinks to a dot. From close by, each stands clear of its dam.
    const placed = [], aside = scale / basin.cell_m > 0.025 ? 16 : 0;
    for (const { scheme, house, badge } of new Set([shown, ...drawn])) {
      const [x, y] = onScreen(scheme.dam).map((at, i) => at + (i ? -aside : aside));
      const crowded = placed.some(([a, b]) => Math.hypot(x - a, y - b) < 20);
      if (!crowded && x > -20 && y > -20 && x < width + 20 && y < height + 20) placed.push([x, y]);
      badge.setAttribute("transform", `translate(${x},${y}) scale(${crowded ? 0.45 : 1})`);
      badge.classList.toggle("crowded", crowded);
      house.setAttribute("transform", `translate(${onScreen(scheme.powerhouse)})`);
    }
    furniture.replaceChildren();
    const stroke = (d, kind) => addShape(furniture, "path", { d, class: kind });
    drawScaleAndNorth(furniture, width, height, basin.cell_m / scale, stroke);
  }

  function closeIn() {
    const box = shown.works.getBBox(), least = LEAST_VIEW_M / basin.cell_m;
    middle = [box.x + box.width / 2, box.y + box.height / 2];
    zoom = Math.min(svg.clientWidth / Math.max(1.5 * box.width, least), svg.clientHeight / Math.max(1.5 * box.height, least)) / whole();
  }
  const buttons = {
    "zoom-in": () => { if (zoom === 1) middle = shown.scheme.dam; zoom *= 2; },
    "zoom-out": () => (zoom /= 2),
    "zoom-site": closeIn,
    "zoom-all": () => (zoom = 1),
  };
  for (const [id, act] of Object.entries(buttons)) byId(id).addEventListener("click", () => { act(); draw(); });
  let grip = null;
  svg.addEventListener("pointerdown", (event) => { grip = { at: [event.clientX, event.clientY], middle }; dragged = false; });
  addEventListener("pointermove", (event) => {
    if (!grip || zoom === 1) return;
    const moved = [event.clientX - grip.at[0], event.clientY - grip.at[1]];
    dragged ||= Math.hypot(...moved) > DRAG_PX;
    if (!dragged) return;
    middle = grip.middle.map((at, i) => at - moved[i] / (zoom * whole()));
    draw();
  });
  for (const end of ["pointerup", "pointercancel"]) addEventListener(end, () => (grip = null));
  addEventListener("resize", draw);

  function mark(place) {
    shown = drawn[place];
    for (const each of drawn) for (const part of [each.works, each.badge]) part.classList.toggle("shown", each === shown);
    const [x, y] = onScreen(shown.scheme.dam);
    if (x < 0 || y < 0 || x > svg.clientWidth || y > svg.clientHeight) middle = shown.scheme.dam;
    draw();
  }
  return { badges: drawn.map(({ badge }) => badge), mark };
}

async function startSites(cards, basin) {
  const rows = [...document.querySelectorAll("#sites tbody tr")], box = byId("site");
  const map = basin && (await openBasin(basin, cards, choose));
  const lists = map ? [rows, map.badges] : [rows];

  function choose(place, focused) {
    const card = cards[place];
    box.querySelector("h3").textContent = card.title;
    box.querySelector(".standing").textContent = card.standing;
    box.querySelector("code").textContent = `headpond run ${card.study}`;
    box.querySelector(".doubts").replaceChildren(...card.warnings.map((text) => element("li", "", text)));
    box.querySelector("dl").replaceChildren(...card.figures.map(tileOf));
    // Each list is one stop for the Tab key, however long it is.
    for (const list of lists) list.forEach((item, i) => {
      item.setAttribute("tabindex", i === place ? 0 : -1);
      item.setAttribute("aria-current", i === place);
    });
    map?.mark(place);
    focused?.focus({ preventScroll: true });
    const row = rows[place], scroll = row.closest(".scroll"), head = scroll.querySelector("thead").offsetHeight;
    const highest = row.offsetTop + row.offsetHeight - scroll.clientHeight;
    scroll.scrollTop = Math.min(Math.max(scroll.scrollTop, highest), row.offsetTop - head);
  }

  rows.forEach((row, place) => row.addEventListener("click", () => choose(place, row)));
  for (const list of lists) list.forEach((item, place) => item.addEventListener("keydown", (event) => {
    const next = { ArrowDown: place + 1, ArrowRight: place + 1, ArrowUp: place - 1, ArrowLeft: place - 1, Home: 0, End: list.length - 1 }[event.key];
    if (next === undefined || event.altKey) return;
    event.preventDefault();
    if (list[next]) choose(next, list[next]);
  }));
  choose(0);
}
