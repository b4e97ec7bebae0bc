package store

import (
	"encoding/json"
	"fmt"
	"time"

	"go.etcd.io/bbolt"
)

var viewsBucket = []byte("views")

// disk keeps each key's views through a restart.
type disk struct{ db *bbolt.DB }

func openDisk(path string) (*disk, error) {
	// Without fsync a write survives a killed process, though not a power cut.
	db, err := bbolt.Open(path, 0o600, &bbolt.Options{NoSync: true, NoGrowSync: true, Timeout: 10 * time.Second})
	if err != nil {
		return nil, fmt.Errorf("opening %s: %w", path, err)
	}
	return &disk{db}, nil
}

func (d *disk) close() error { return d.db.Close() }

// load leaves views alone if none were saved.
func (d *disk) load(key string, views *Views) error {
	return d.db.View(func(tx *bbolt.Tx) error {
		if bucket := tx.Bucket(viewsBucket); bucket != nil {
			if data := bucket.Get([]byte(key)); data != nil {
				return json.Unmarshal(data, views)
			}
		}
		return nil
	})
}

func (d *disk) save(key string, views Views) error {
	data, err := json.Marshal(views)
	if err != nil {
		return err
	}
	return d.db.Update(func(tx *bbolt.Tx) error {
		bucket, err := tx.CreateBucketIfNotExists(viewsBucket)
		if err != nil {
			return err
		}
		return bucket.Put([]byte(key), data)
	})
}
