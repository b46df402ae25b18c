# From the project's root, or any folder with a job in it:
#   docker compose -f docker/compose.yaml run --rm single     four ranks in one container
#   docker compose -f docker/compose.yaml run --rm cluster    three containers as three hosts
#   docker compose -f docker/compose.yaml down --volumes      removes the other two hosts
# Arguments after the service's name go to parapulse, in place of the main job.

x-container: &container
  image: ${PARAPULSE_IMAGE:-parapulse}
  build:
    context: ..
    dockerfile: docker/Dockerfile
    args: [BUILD_BASE, RUN_BASE]
  init: true
  # Each rank takes 4 MB, and the default is 64 MB.
  shm_size: 1gb

x-main-job: &main-job [run, jobs/induction_machine.toml, --resume]

# These see no files of the host: rank 0 sends them the job.
x-node: &node
  <<: *container
  entrypoint: [serve-ranks]
  networks: [private]
  volumes: ["keys:/keys"]

services:
  single:
    <<: *container
    command: *main-job
    environment:
      RANKS: ${RANKS:-4}
    networks: [private]
    volumes: ["${PWD}:/data"]

  cluster:
    <<: *container
    command: *main-job
    environment:
      RANKS: ${RANKS:-3}
      HOSTS: node1,node2
    depends_on: [node1, node2]
    networks: [private]
    volumes: ["${PWD}:/data", "keys:/keys"]

  node1:
    <<: *node
    hostname: node1

  node2:
    <<: *node
    hostname: node2

networks:
  private:
    internal: true

volumes:
  keys:
