-- A step with very many changes has their JSON here, gzipped, and an empty text in `changes`.
ALTER TABLE audit_step ADD COLUMN packed_changes BLOB;
