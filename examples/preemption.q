// No task misses its deadline.
A[] forall (id : id_t) not Task(id).Late

// The worst-case response time of the last task.
sup{Task(2).Ready}: Task(2).age
