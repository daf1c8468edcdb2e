apiVersion: apps/v1
kind: Deployment
metadata:
  name: driftzone-worker
spec:
  replicas: 3
  selector:
    matchLabels: {app: driftzone-worker}
  template:
    metadata:
      labels: {app: driftzone-worker}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      # Time to hand its shards on.
      terminationGracePeriodSeconds: 300
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: worker
          image: driftzone
          args:
            - worker
            - --coordinator=http://driftzone:7411
            - --listen=[::]:7412
            - --advertise=[$(POD_IP)]:7412
            - --drain-timeout=290s
            - --metrics=[::]:9411
          env:
            - {name: DRIFTZONE_LOG_FORMAT, value: json}
            - name: DRIFTZONE_TOKEN
              valueFrom:
                secretKeyRef: {name: driftzone, key: token}
            - name: POD_IP
              valueFrom:
                fieldRef: {fieldPath: status.podIP}
          ports:
            - {name: grpc, containerPort: 7412}
            - {name: metrics, containerPort: 9411}
          # /healthz fails while the server drains, which must not get it restarted.
          readinessProbe:
            httpGet: {path: /healthz, port: metrics}
            periodSeconds: 5
          livenessProbe:
            tcpSocket: {port: grpc}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          # A worker takes its number of threads and its memory limit from these.
          resources:
            requests: {cpu: "4", memory: 8Gi}
            limits: {cpu: "4", memory: 8Gi}
          volumeMounts:
            - {name: scratch, mountPath: /tmp}
      volumes:
        - name: scratch
          emptyDir: {sizeLimit: 1Gi}
