export interface Place {
  id: number;
  name: string;
  country: string;
  lat: number;
  lng: number;
}

const bar = document.querySelector('progress')!;
const status = document.querySelector('[role=status]')!;

/** Shows a step of loading, and lets the browser paint it. */
export function progress(text: string, fraction: number): Promise<void> {
  status.textContent = text;
  bar.value = fraction;
  return new Promise((resolve) => setTimeout(resolve, 20));
}

export async function loadPlaces(): Promise<Place[]> {
  try {
    await progress('Downloading…', 0);
    const response = await fetch('places.json');
    if (!response.ok) throw new Error(`The server answered ${response.status}.`);
    const size = Number(response.headers.get('Content-Length')) || Infinity;
    const meter = new TransformStream<Uint8Array, Uint8Array>({
      transform(chunk, next) {
        bar.value += (0.4 * chunk.length) / size;
        next.enqueue(chunk);
      },
    });
    const rows: Record<string, string>[] = await new Response(
      response.body!.pipeThrough(meter),
    ).json();
    return rows.map(({ name, country, lat, lng }, id) => ({
      id,
      name,
      country,
      lat: +lat,
      lng: +lng,
    }));
  } catch (error) {
    status.textContent = `The places did not load. ${(error as Error).message} Reload to try again.`;
    throw error;
  }
}
