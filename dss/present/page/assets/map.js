const WATER = [42, 111, 181], SHORE = [8, 48, 96], SADDLE = "#d55e00";
const LIGHT = Array.from({ length: 256 }, (_, shade) => 0.46 + 0.53 * (shade / 255) ** 0.7);
const FINEST_PX = 1100;

async function inflate(text) {
  const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).arrayBuffer();
}

function addShape(parent, tag, attributes = {}, text = "") {
  const node = parent.appendChild(document.createElementNS(parent.namespaceURI, tag));
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  return node;
}

/** `stroke` draws a path, and takes its class. */
function drawScaleAndNorth(parent, width, height, metresAPixel, stroke) {
  const most = (width * metresAPixel) / 4, decade = 10 ** Math.floor(Math.log10(most));
  const metres = decade * [5, 2, 1].find((step) => step * decade <= most);
  stroke(`M14,${height - 19}v6h${metres / metresAPixel}v-6`, "scale");
  addShape(parent, "text", { x: 20, y: height - 20 }, metres < 1000 ? `${metres} m` : `${metres / 1000} km`);
  stroke(`M${width - 22},54v-26m-5,8l5,-8l5,8`, "north");
  addShape(parent, "text", { x: width - 22, y: 21, "text-anchor": "middle" }, "N");
}

/** A coarse grid is drawn on finer pixels, so that its shore is a smooth line. */
function enlarge(grid, width, height, times, smooth) {
  if (times === 1) return grid;
  const fine = new grid.constructor(width * height * times * times);
  const place = (pixel, size) => Math.min(Math.max((pixel + 0.5) / times - 0.5, 0), size - 1);
  for (let row = 0, i = 0; row < height * times; row++) {
    const y = place(row, height), top = Math.floor(y) * width, bottom = Math.ceil(y) * width, down = y % 1;
    for (let column = 0; column < width * times; column++, i++) {
      const x = place(column, width), left = Math.floor(x), right = Math.ceil(x), across = x % 1;
      fine[i] = smooth
        ? (grid[top + left] * (1 - across) + grid[top + right] * across) * (1 - down) +
          (grid[bottom + left] * (1 - across) + grid[bottom + right] * across) * down
        : grid[Math.round(y) * width + Math.round(x)];
    }
  }
  return fine;
}

/** Returns a function that draws the pool of one of the document's levels. */
async function openMap(map, sheet) {
  const times = Math.max(1, Math.floor(FINEST_PX / Math.max(map.width, map.height)));
  const read = async (text, Type, smooth) =>
    enlarge(new Type(await inflate(text)), map.width, map.height, times, smooth);
  const shade = await read(map.shade, Uint8Array, true);
  const known = await read(map.shade, Uint8Array, false);
  const flood = await read(map.flood, Uint16Array, true);
  const land = map.land && (await read(map.land, Uint8Array, false));
  const colours = [null, ...map.colours.map((hex) => [1, 3, 5].map((i) => parseInt(hex.slice(i, i + 2), 16)))];
  const canvas = sheet.querySelector("canvas"), context = canvas.getContext("2d");
  const width = (canvas.width = map.width * times);
  const image = context.createImageData(width, (canvas.height = map.height * times));
  const hatch = (i) => (((i % width) + Math.floor(i / width)) % 14 < 2 ? 0.75 : 1);

  return (level, seeThrough) => {
    const pool = map.pools[level], dry = (i) => !(flood[i] < pool.below), pixels = image.data;
    for (let i = 0; i < flood.length; i++) {
      const light = known[i] ? LIGHT[shade[i]] : hatch(i), cover = land && colours[land[i]];
      let colour = seeThrough ? null : cover, strength = 0.5, lit = light;
      if (!dry(i)) {
        const shore = dry(i - 1) || dry(i + 1) || dry(i - width) || dry(i + width);
        colour = shore ? SHORE : (seeThrough && cover) || WATER;
        [strength, lit] = [1, shore ? 1 : 0.75 + light / 4];
      }
      for (let c = 0; c < 3; c++) pixels[4 * i + c] = lit * (colour ? 255 + strength * (colour[c] - 255) : 255);
      pixels[4 * i + 3] = 255;
    }
    context.putImageData(image, 0, 0);
    drawMarks(map, pool, sheet);
  };
}

/** The dams, the waterway, the scale bar and north, in screen pixels so that they read alike at any size. */
function drawMarks(map, pool, sheet) {
  const svg = sheet.querySelector("svg"), width = sheet.clientWidth, scale = width / map.width;
  const height = map.height * scale;
  svg.replaceChildren();
  svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
  const add = (...shape) => addShape(svg, ...shape);
  const stroke = (d, colour, size, kind = "") => {
    add("path", { d, stroke: "white", "stroke-width": size + 3 });
    add("path", { d, stroke: colour, "stroke-width": size, class: kind });
  };
  const path = (lines) => lines.map((line) => "M" + line.map(([x, y]) => `${x * scale},${y * scale}`).join("L")).join("");

  for (const lines of pool.saddles) {
    const corners = lines.flat(), [x, y] = corners[corners.length >> 1].map((pixel) => pixel * scale);
    stroke(`M${x - 7},${y}a7,7 0 1 0 14,0a7,7 0 1 0 -14,0`, SADDLE, 2, "saddle");
    add("path", { d: path(lines), stroke: SADDLE, "stroke-width": 3 });
  }
  const within = (at, size, margin = 20) => Math.min(Math.max(at, margin), size - margin);
  if (map.waterway) {
    for (const { line, colour, is_buried } of map.waterway.stretches) {
      stroke(path([line]), colour, 2.5, "conduit");
      if (is_buried) svg.lastChild.setAttribute("stroke-dasharray", "6 6");
    }
    const [x, y] = map.waterway.powerhouse.map((pixel) => pixel * scale);
    stroke(`M${x - 3},${y - 3}h6v6h-6z`, "black", 5, "powerhouse");
    add("text", { x: within(x, width, 46), y: y > map.dam[1] * scale ? Math.min(y + 24, height - 6) : Math.max(y - 13, 14), "text-anchor": "middle" }, "Powerhouse");
  }
  stroke(path(pool.dam), "black", 4.5, "dam");
  const [x, y] = map.dam.map((pixel, i) => pixel * scale + [30, 20][i] * map.downstream[i]);
  add("text", { x: within(x, width), y: within(y, height) + 5, "text-anchor": "middle" }, "Dam");

  drawScaleAndNorth(svg, width, height, map.cell_m / scale, (d, kind) => stroke(d, "black", 1.5, kind));
}
