<script setup>
import { view } from 'notifying';
import { useSnapshot } from 'notifying/vue';
import { onScopeDispose, ref, watch } from 'vue';
import { todos } from './todos.js';

const search = ref('');
const found = view(todos)
  .filter((todo) => todo.title.includes(search.value))
  .live();
watch(search, found.refresh);
onScopeDispose(found.dispose);
const rows = useSnapshot(found);
</script>

<template>
  <input v-model="search" />
  <output>{{ rows.map((todo) => todo.title).join() }}</output>
</template>
