// Where each booking sits within its resource's capacity, and what bookings add up to.

/**
 * Gives each booking its `strips`: the [bottom, top] ranges of the capacity that it holds from start to end.
 * Rectangles cannot always be packed even when the load fits, so one that finds no gap tall enough takes several.
 */
function stackBookings(bookings, capacity) {
  // One that takes no room, or too little time to measure here, is a hairline at the bottom.
  for (const booking of bookings) booking.strips = [[0, heights[booking.demand]]];
  const real = bookings.filter((booking) => booking.end > booking.start && heights[booking.demand] > 0);
  const starting = real.toSorted((a, b) => a.start - b.start || b.end - a.end);
  const ending = real.toSorted((a, b) => a.end - b.end);
  const [free, slack] = [[[0, capacity]], capacity * ROUNDING];
  let ended = 0;
  for (const booking of starting) {
    while (ending[ended].end <= booking.start) ending[ended++].strips.forEach((strip) => release(free, strip));
    booking.strips = take(free, heights[booking.demand], slack);
  }
  return bookings;
}

function take(free, height, slack) {
  const strips = [];
  for (let needed = height; free.length && (needed > slack || !strips.length); ) {
    const fitting = free.findIndex(([bottom, top]) => top - bottom >= needed - slack);
    const tallest = () => free.reduce((best, [bottom, top], at) => (top - bottom > free[best][1] - free[best][0] ? at : best), 0);
    const index = fitting >= 0 ? fitting : tallest();
    const [bottom, top] = free[index];
    const reach = top - bottom <= needed + slack ? top : bottom + needed;
    strips.push([bottom, reach]);
    needed -= reach - bottom;
    free.splice(index, 1, ...(reach < top ? [[reach, top]] : []));
  }
  return strips;
}

/** `free` stays in order, with ranges that touch joined. */
function release(free, [bottom, top]) {
  const above = free.findIndex((gap) => gap[0] >= top);
  let index = above < 0 ? free.length : above;
  if (free[index]?.[0] === top) top = free.splice(index, 1)[0][1];
  if (free[index - 1]?.[1] === bottom) bottom = free.splice(--index, 1)[0][0];
  free.splice(index, 0, [bottom, top]);
}

/** The mean load in each of `columns` equal parts of the view. */
function meanLoads(bookings, view, columns, weigh = heightOf) {
  const changes = new Float64Array(columns + 2);
  const add = (time, height) => {
    const x = clamp(view.fraction(time), 0, 1) * columns;
    changes[Math.floor(x)] += height * (1 - (x % 1));
    changes[Math.floor(x) + 1] += height * (x % 1);
  };
  for (const { demand, start, end } of bookings) {
    add(start, weigh(demand));
    add(end, -weigh(demand));
  }
  let load = 0;
  return changes.subarray(0, columns).map((change) => (load += change));
}

/** The stretches [from, to] of a window in which the resource has no room left for this height. */
function fullStretches(resource, { from, to }, height) {
  const changes = new Map([[from, 0], [to, 0]]);
  const add = (time, amount) => changes.set(time, (changes.get(time) ?? 0) + amount);
  for (const { demand, start, end } of schedule[resource]) {
    if (start >= to || end <= from) continue;
    add(Math.max(start, from), heights[demand]);
    add(Math.min(end, to), -heights[demand]);
  }
  const times = [...changes.keys()].sort((a, b) => a - b);
  let load = 0;
  return times.slice(0, -1).flatMap((time, index) => {
    load += changes.get(time);
    return overloads(load + height, resource) ? [[time, times[index + 1]]] : [];
  });
}
