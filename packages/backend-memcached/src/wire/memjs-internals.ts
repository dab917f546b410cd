// Every use of an undocumented part of memjs is in this file. docs/client-libraries.md lists them.

import { Socket } from 'node:net';
import { BackendRefusal, checkClientInternals, loadLibrary } from '@unstale/core';
import type { ServerSettings } from '../options.js';

const MEMJS = { name: 'memjs', testedVersion: '1.3.2' };

/** The part of memjs's `Server` that is used here. */
interface MemjsServer {
  username: string | undefined;
  password: string | undefined;
  _socket: Socket | undefined;
  sock(forSasl: boolean, onReady: (socket: Socket) => void): void;
  onError(sequence: number, listener: (error: Error | string) => void): void;
}

interface Memjs {
  Server: new (host: string | undefined, port: number | string, user: null, pass: null, options: object) => MemjsServer;
}

export function loadMemjs(): Memjs {
  return loadLibrary('memjs');
}

export function authenticationRefused(name: string): BackendRefusal {
  return new BackendRefusal(`memcached at ${name} refused the login. Check the "username" and "password" options.`);
}

/**
 * Has memjs connect and log in, and takes the socket over. A memjs server is used for one socket only: across a
 * reconnect it keeps half-read replies, and would hand them out as other keys' values.
 */
export function openSocket(settings: ServerSettings, signal: AbortSignal): Promise<Socket> {
  return new Promise((resolve, reject) => {
    const { endpoint } = settings;
    const [host, port] = endpoint.path === undefined ? [endpoint.host, endpoint.port] : [undefined, endpoint.path];
    const { Server } = loadMemjs();
    checkClientInternals(MEMJS, { Server: typeof Server === 'function' });
    const server = new Server(host, port, null, null, { conntimeout: 0, keepAlive: true });
    checkClientInternals(MEMJS, {
      'Server.sock': typeof server.sock === 'function',
      'Server.onError': typeof server.onError === 'function',
      'Server.username': 'username' in server,
      'Server.password': 'password' in server,
    });
    // Set afterwards, or memjs would fill in credentials from the environment and send them to this server.
    server.username = settings.username;
    server.password = settings.password;
    server.onError(0, (error) => reject(typeof error === 'string' ? authenticationRefused(settings.name) : error));
    server.sock(false, (ready) => {
      // If the check below failed, this is the only chance to close the socket.
      if (ready !== socket) ready.destroy();
      resolve(ready.removeAllListeners('data').setNoDelay(true));
    });
    const socket = server._socket!;
    checkClientInternals(MEMJS, { 'Server._socket': socket instanceof Socket });
    socket.once('close', () => reject(new Error('the connection was closed while logging in')));
    signal.addEventListener('abort', () => socket.destroy());
  });
}
