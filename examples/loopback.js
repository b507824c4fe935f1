// The web server of the examples that need more than static files. It answers this machine alone.
import { once } from 'node:events';
import { createServer } from 'node:http';

/**
 * `routes` maps each path to `[type, body]`. A body that is a function is called for each request.
 * Port 0 takes any that is free.
 */
export async function serveRoutes(routes, port) {
  const server = createServer((request, response) => {
    const [type, body] = routes.get(request.url) ?? ['text/plain'];
    response.writeHead(body ? 200 : 404, { 'content-type': `${type}; charset=utf-8` });
    response.end(typeof body === 'function' ? body() : body);
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');

  function close() {
    server.close();
    server.closeAllConnections();
  }
  return { server, url: `http://127.0.0.1:${server.address().port}/`, close };
}
