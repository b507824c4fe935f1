<script setup>
import { sourceOf } from 'notifying';
import { useComputed, useSnapshot } from 'notifying/vue';
import { todos } from './todos.js';

const list = useSnapshot(todos);
const left = useComputed(() => todos.filter((todo) => !todo.done).length);
</script>

<template>
  <button v-for="todo in list" :key="todo.title" @click="sourceOf(todo).done = true">
    {{ todo.title }}
  </button>
  <output>{{ left }} left</output>
</template>
