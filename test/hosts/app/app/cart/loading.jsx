// This makes the page hydrate after the layout's effect has loaded what was saved.
export default function Loading() {
  return <p>Loading</p>;
}
