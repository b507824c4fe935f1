import { observe } from 'notifying';

export const todos = observe([{ title: 'Water the ferns', done: false }]);
