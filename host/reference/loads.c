// Lists what passes between each two near bodies, for contacts.nc.
#include "model/shells.h"
#include "reference/world.h"

#include <stdlib.h>

static int by_ids(const void *left, const void *right) {
  const kd_contact_load *a = left;
  const kd_contact_load *b = right;
  return a->first != b->first ? a->first - b->first : a->second - b->second;
}

static kd_contact_load load_of_link(const kd_world *world, const kd_link *link) {
  const kd_particle *a = &world->bodies[link->a].particle;
  const double flow = kd_link_flow(world, link);
  if (link->b >= world->base.count) {
    return (kd_contact_load){
        a->id,       -1 - (int32_t)held_node_behind(kd_world_enclosure(world), (unsigned)link->b),
        a->position, link->branch,
        vec_zero(),  flow};
  }
  const kd_particle *b = &world->bodies[link->b].particle;
  return a->id < b->id
             ? (kd_contact_load){a->id, b->id, a->position, link->branch, vec_zero(), flow}
             : (kd_contact_load){b->id,      a->id, b->position, vec_scale(link->branch, -1),
                                 vec_zero(), -flow};
}

static bool is_on_shell(const kd_world *world, int32_t second) {
  return second < 0 && KD_GIVEN(world->model->spec->walls[-1 - second].shell);
}

// The heat through the gas joins that of a contact between the same two, if there is one. So does
// that of a contact with a shell, which is always a link.
static kd_status add_links(kd_world *world, kd_arena *arena, kd_contact_load **loads, size_t *count,
                           kd_error *error) {
  const size_t contacts = *count;
  kd_heat_outlook outlook;
  if (kd_panel_count(world->model) > 0) {
    KD_NEW(&world->arena, world->enclosure_state, kd_enclosure_size(world->model), error);
    kd_start_enclosure(world->model, world->enclosure_state);
  }
  KD_TRY(kd_find_links(world, 0, 0, error));
  KD_TRY(kd_assess_network(world, kd_model_time(world->model, world->base.counters.step), &outlook,
                           error));
  for (size_t k = 0; k < world->link_count; k++) {
    const kd_contact_load load = load_of_link(world, &world->links[k]);
    if ((world->links[k].kind == KD_LINK_GAP || is_on_shell(world, load.second)) &&
        world->links[k].conductance > 0) {
      kd_contact_load *contact =
          contacts ? bsearch(&load, *loads, contacts, sizeof load, by_ids) : NULL;
      if (contact) {
        contact->heat += load.heat;
      } else {
        KD_PUSH(arena, *loads, *count, load, error);
      }
    }
  }
  if (*count > 0) {
    qsort(*loads, *count, sizeof **loads, by_ids);
  }
  return KD_OK;
}

static kd_status list_loads(kd_world *world, kd_arena *arena, kd_contact_load **loads,
                            size_t *count, kd_error *error) {
  KD_TRY(kd_find_contacts(world, error));
  kd_sum_forces(world);
  for (size_t k = 0; k < world->contact_count; k++) {
    const kd_contact *contact = &world->contacts[k];
    const kd_contact_load load = {contact->first,
                                  contact->second,
                                  world->bodies[contact->a].particle.position,
                                  kd_branch_of(&contact->touch),
                                  contact->out.force,
                                  is_on_shell(world, contact->second) ? 0 : contact->out.heat};
    if (contact->out.touching > 0) {
      KD_PUSH(arena, *loads, *count, load, error);
    }
  }
  const kd_model *model = world->model;
  return model->network.gaps || kd_panel_count(model) > 0
             ? add_links(world, arena, loads, count, error)
             : KD_OK;
}

kd_status kd_contact_loads(kd_model *model, const kd_state *state, uint64_t step, kd_arena *arena,
                           kd_contact_load **loads, size_t *count, kd_error *error) {
  kd_backend *backend;
  KD_TRY(kd_reference_open(&backend, model, error));
  backend->counters.step = step;
  *loads = NULL;
  *count = 0;
  kd_status status = backend->calls->load(backend, state, error);
  status = status == KD_OK ? list_loads((kd_world *)backend, arena, loads, count, error) : status;
  backend->calls->release(backend);
  return status;
}
