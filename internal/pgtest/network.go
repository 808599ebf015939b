package pgtest

import (
	"context"
	"fmt"
	"net"
	"path/filepath"
	"sync/atomic"
	"time"
)

// Network is a way to the database, over loopback, that a test can cut.
type Network struct {
	URL  string
	down atomic.Bool
}

// Network starts a relay that lasts as long as the test.
func (d *Database) Network() *Network {
	d.t.Helper()
	listener, err := new(net.ListenConfig).Listen(d.t.Context(), "tcp", "127.0.0.1:0")
	if err != nil {
		d.t.Fatal(err)
	}
	config := d.Pool.Config().ConnConfig
	n := &Network{URL: fmt.Sprintf("postgres://%s@%s/%s?sslmode=disable", config.User, listener.Addr(), d.Name)}
	d.t.Cleanup(func() { n.Restore(); _ = listener.Close() })
	ctx := context.WithoutCancel(d.t.Context()) // a daemon still connects while a test's clean-up stops it
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			server, err := new(net.Dialer).DialContext(ctx, "unix", filepath.Join(config.Host, ".s.PGSQL.5432"))
			if err != nil {
				_ = client.Close() // as a server that is down would
				continue
			}
			go n.relay(client, server)
			go n.relay(server, client)
		}
	}()
	return n
}

// Cut makes whatever is sent vanish, with no error to either side.
func (n *Network) Cut() { n.down.Store(true) }

// Restore ends the outage. The connections that lost something are then closed.
func (n *Network) Restore() { n.down.Store(false) }

func (n *Network) relay(from, to net.Conn) {
	defer from.Close()
	defer to.Close()
	for buffer := make([]byte, 64<<10); ; {
		size, err := from.Read(buffer)
		for n.down.Load() {
			err = net.ErrClosed
			time.Sleep(50 * time.Millisecond)
		}
		if err != nil {
			return
		} else if _, err := to.Write(buffer[:size]); err != nil {
			return
		}
	}
}
