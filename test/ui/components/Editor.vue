<script setup>
import { useComputed, useSnapshot } from 'notifying/vue';

const props = defineProps(['todo']);
const shown = useSnapshot(() => props.todo);
const title = useComputed({
  get: () => props.todo.title,
  set: (text) => (props.todo.title = text),
});
</script>

<template>
  <input v-model="title" :disabled="shown.done" />
</template>
