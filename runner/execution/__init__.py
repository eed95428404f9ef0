"""The driver: what a store lacks of a job, handed to a pool of workers."""
