<script>
  import Editor from './Editor.svelte';

  let { first } = $props();
  // svelte-ignore state_referenced_locally
  let selected = $state.raw(first);
  export const select = (todo) => (selected = todo);
</script>

<Editor todo={selected} />
