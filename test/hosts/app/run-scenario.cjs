const { deepStrictEqual } = require('node:assert');

require('./scenario.cjs')(deepStrictEqual).then(() => console.log('The scenario passed.'));
