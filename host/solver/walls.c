// Sends the walls' shapes once, and their poses for each batch of steps.
#include "solver/walls.h"

#include "motion/layout.h"

static kd_status upload_shapes(kd_walls *walls, kd_arena *scratch, kd_error *error) {
  const kd_model *model = walls->model;
  const size_t word = walls->compute->plan.word;
  Facet *facets = NULL;
  Node *nodes = NULL;
  size_t facet_count = 0;
  size_t node_count = 0;
  for (size_t w = 0; w < model->wall_count; w++) {
    const kd_shape *shape = &model->scene->walls[w].shape;
    const size_t first_node = node_count;
    for (size_t i = 0; i < shape->node_count; i++) {
      Node node = shape->nodes[i];
      node.after += (double)first_node;
      node.leaf += node.leaf >= 0 ? (double)(facet_count * LEAF_SIZE) : 0;
      KD_PUSH(scratch, nodes, node_count, node, error);
    }
    for (size_t i = 0; i < shape->facet_count; i++) {
      Facet facet = shape->facets[i];
      kd_split(word, facet.origin, facet.origin_low, 3);
      kd_split(word, &facet.u[0], &facet.u[1],
               facet.kind >= FACET_CYLINDER && facet.kind <= FACET_BEAD);
      KD_PUSH(scratch, facets, facet_count, facet, error);
    }
  }
  walls->facet_hash = kd_hash(KD_HASH_START, facets, facet_count * sizeof *facets);
  // A node names its facets by a real, and a float counts exactly up to 2^24.
  if (facet_count * LEAF_SIZE > 1U << 24U) {
    return KD_REFUSE(error, KD_WHERE(*model->spec, "walls"),
                     "the walls have %zu facets in all, over the limit of %u", facet_count,
                     (1U << 24U) / LEAF_SIZE);
  }
  KD_TRY(kd_upload_reals(walls->compute, &walls->nodes, nodes, node_count * sizeof *nodes, error));
  return kd_upload_reals(walls->compute, &walls->facets, facets, facet_count * sizeof *facets,
                         error);
}

static kd_status upload_drives(kd_walls *walls, kd_arena *scratch, kd_error *error) {
  const kd_model *model = walls->model;
  Drive *drives;
  KD_NEW(scratch, drives, model->wall_count, error);
  for (size_t w = 0; w < model->wall_count; w++) {
    drives[w] = model->drives[w];
    drives[w].speed = model->walls[w].drive_speed;
    drives[w].travel = model->walls[w].drive_travel;
    kd_split(walls->compute->plan.word, &drives[w].travel, &drives[w].travel_low, 1);
  }
  return kd_upload_reals(walls->compute, &walls->drives, drives, model->wall_count * sizeof *drives,
                         error);
}

kd_status kd_walls_open(kd_walls *walls, kd_compute *compute, kd_model *model,
                        const kd_device_space *space, kd_error *error) {
  *walls = (kd_walls){compute, model, .space = space};
  const size_t pose_bytes =
      kd_device_size(compute->plan.word, (MOST_BATCH + 1) * model->wall_count * sizeof(Pose));
  kd_reserve(compute, &walls->poses, pose_bytes);
  KD_NEW(&compute->arena, walls->staged_poses, pose_bytes, error);
  kd_arena scratch = {0};
  kd_status status = upload_shapes(walls, &scratch, error);
  status = status == KD_OK ? upload_drives(walls, &scratch, error) : status;
  kd_arena_release(&scratch);
  KD_TRY(status);
  const kd_kernel_request kernels[] = {KD_KERNEL(walls, pose_driven_walls), {0}};
  return kd_make_general_kernels(compute, kernels, error);
}

void kd_walls_close(kd_walls *walls) {
  KD_FREE_BUFFERS(walls->compute, &walls->nodes, &walls->facets, &walls->poses, &walls->drives);
}

// Without the travel under a force, which the device adds.
static Pose undriven_pose(const kd_walls *walls, size_t w, double time, double lag) {
  const size_t word = walls->compute->plan.word;
  kd_wall_motion motion = walls->model->walls[w];
  motion.drive_travel = motion.drive_speed = 0;
  Pose pose = kd_pose_at(&motion, time, lag);
  vec_store(point_at(walls->model->drives[w].direction), pose.drive_direction);
  kd_shift_to_device(walls->space, pose.center);
  kd_split(word, pose.axes, pose.axes_low, 9);
  kd_split(word, pose.center, pose.center_low, 3);
  return pose;
}

void kd_walls_send_poses(kd_walls *walls, const kd_counters *counters, size_t steps) {
  kd_compute *compute = walls->compute;
  const kd_model *model = walls->model;
  const size_t pose_size = kd_device_size(compute->plan.word, sizeof(Pose));
  for (size_t tick = 0; tick <= steps; tick++) {
    const double time = kd_model_time(model, counters->step + tick);
    const double lag = kd_timing_at(model, counters, tick).lag;
    for (size_t w = 0; w < model->wall_count; w++) {
      const Pose pose = undriven_pose(walls, w, time, lag);
      kd_put_reals(compute->plan.word,
                   walls->staged_poses + (tick * model->wall_count + w) * pose_size, &pose,
                   sizeof pose);
    }
  }
  kd_buffer_write(compute->queue, &walls->poses, 0, (steps + 1) * model->wall_count * pose_size,
                  walls->staged_poses);
  if (model->on.drives) {
    KD_LAUNCH(compute, walls->pose_driven_walls, kd_one_each(model->wall_count, 0),
              KD_BUFFER(drives, walls->drives), KD_BUFFER(poses, walls->poses),
              KD_UINT(wall_count, model->wall_count));
  }
}

kd_status kd_walls_read_drives(kd_walls *walls, kd_error *error) {
  if (!walls->model->on.drives) {
    return KD_OK;
  }
  const size_t word = walls->compute->plan.word;
  kd_arena scratch = {0};
  const char *drives = kd_download(walls->compute, &scratch, &walls->drives, error);
  const kd_status status = drives ? KD_OK : KD_FAILED;
  for (size_t w = 0; drives && w < walls->model->wall_count; w++) {
    Drive drive;
    kd_get_reals(word, drives + kd_device_size(word, w * sizeof drive), &drive, sizeof drive);
    walls->model->walls[w].drive_speed = drive.speed;
    walls->model->walls[w].drive_travel = drive.travel + drive.travel_low;
  }
  kd_arena_release(&scratch);
  return status;
}

kd_status kd_walls_archive(kd_walls *walls, kd_archive *archive, kd_error *error) {
  const kd_block_label label = {"drives", "1",
                                "for each wall, nine words: direction, force, inverse mass, "
                                "greatest speed, speed, and travel with its remainder",
                                false};
  KD_TRY(kd_archive_part(walls->compute, archive, label, &walls->drives, 0, walls->drives.used,
                         error));
  return archive->pass == KD_ARCHIVE_LOAD ? kd_walls_read_drives(walls, error) : KD_OK;
}
